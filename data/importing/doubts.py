"""What the analyst is asked when new rows may not continue those in the book."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Answer = Literal["extend", "rescale", "replace", "keep"]
ANSWERS: dict[Answer, str] = {
    "extend": "Join them as they are",
    "rescale": "Join them on one basis",
    "replace": "Use only the new rows",
    "keep": "Leave the issuer as it is",
}
WITHOUT_JOINING: tuple[Answer, ...] = ("replace", "keep")


@dataclass(frozen=True)
class Doubt:
    """A question about one issuer. `subject` is its name, followed by "debt" if it is on that."""

    subject: str
    cause: str
    choices: tuple[Answer, ...]

    def __str__(self) -> str:
        return f"{self.subject}: {self.cause}"


@dataclass(frozen=True)
class Answers:
    """The analyst's answers by a doubt's subject, and one for the doubts that have none."""

    by_subject: Mapping[str, Answer] = field(default_factory=dict)
    for_the_rest: Answer | None = None

    def to(self, doubt: Doubt) -> Answer | None:
        """Returns the answer to this doubt, or None if none that was given is a choice for it."""
        answer = self.by_subject.get(doubt.subject, self.for_the_rest)
        return answer if answer in doubt.choices else None
