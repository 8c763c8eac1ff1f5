"""What differs between a command and a notebook: where messages go, and how they name things."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from analysis.progress import Progress
from analysis.scoring.scores import row_notice
from analysis.wording import formats
from analysis.wording.grouping import grouped
from data.checks.finding import Finding
from data.notices import Kind, Notice
from data.reading.answers import Choices


class Caller(ABC):
    """Whoever asked for the work. An `argument` is named here as the notebook names it."""

    # A terminal has room for hundreds of lines. A notebook has them in its table.
    lists_every_repair: bool

    @abstractmethod
    def warn(self, message: Notice | str) -> None:
        """Tells of something that may make a figure wrong."""

    @abstractmethod
    def warn_of_each(self, lines: Sequence[str]) -> None:
        """Gives warnings that are all of one kind, and may be many."""

    @abstractmethod
    def say(self, *sentences: str) -> None:
        """Tells what a result means, or how it was made."""

    @abstractmethod
    def progress(self, label: str) -> Progress: ...

    @abstractmethod
    def worded(self, notice: Notice) -> str:
        """The notice in one line, whose remedy names the argument that would help."""

    @abstractmethod
    def name(self, argument: str) -> str:
        """How a sentence names the argument."""

    @abstractmethod
    def setting(self, argument: str, *values: str) -> str:
        """How to give the argument a value, or any one of several."""

    @abstractmethod
    def pair(self, argument: str, key: str, value: str) -> str:
        """How to give one key and its value to an argument that takes pairs."""

    @abstractmethod
    def key(self, key: str) -> str:
        """How a sentence names the key of such a pair."""

    @abstractmethod
    def answer(self, choices: Choices) -> str:
        """How to give these choices of columns and labels."""

    def warn_by_kind(self, notices: Iterable[Notice]) -> bool:
        """Warns of each once, or by kind if there are many. Says whether any were summed up."""
        distinct = dict.fromkeys(notices)
        repaired = dict.fromkeys(each for each in distinct if each.kind is Kind.REPAIRED)
        listed = repaired if self.lists_every_repair else {}
        summaries, in_full = grouped(each for each in distinct if each not in listed)
        for notice in (*listed, *in_full):
            self.warn(notice)
        for summary in summaries:
            self.warn(summary)
        if any(isinstance(each, Finding) for each in distinct) and not repaired:
            repair = self.name("repair")
            self.say(f"{repair} makes the repairs that the checks offer, and lists them.")
        return bool(summaries)

    def warn_of_scores(self, scores: pd.DataFrame, kept_in: str) -> None:
        """`kept_in` says where all the warnings can be read, if they are too many to list."""
        if self.warn_by_kind(_notices(scores)):
            self.warn(f"Each issuer's own are in {kept_in}.")


def _notices(scores: pd.DataFrame) -> Iterator[Notice]:
    for row in scores.drop_duplicates(["issuer", "model", "message"]).itertuples():
        yield from (warning.about(row.issuer) for warning in row.warnings)
        if row.message:
            # Without a snapshot there is no as-of date, and the reason is the same for every model.
            who = f"{formats.model_label(row.model)}: " if row.as_of else ""
            yield row_notice(row.status, who + row.message).about(row.issuer)
