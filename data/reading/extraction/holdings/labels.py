"""Each row's kind, seniority, side and default, from labels that we know or the user explains."""

import re
from collections import defaultdict

from data.portfolio.holdings import AssetKind
from data.reading.answers import Choices, address_key, label_choice, meaning_in
from data.reading.cells.labels import MEANINGS, known_meaning
from data.reading.contents import Label
from data.reading.extraction.parsing import Cells
from data.reading.formats.grid import quoted
from data.reading.knowledge import EXPOSURES
from data.reading.overrides import MAY_REPEAT, MOST_LABELS_ASKED, ChoiceNeeded
from data.reading.roles.column import Column, having
from data.reading.roles.exposures import ask_whether_to_use
from data.reading.shape.layout import listed

from .rows import Row, filled_cells

# Where a row's columns give it several kinds, the first of these holds.
_SET_ASIDE: tuple[AssetKind, ...] = ("derivative", "cash", "securitised", "equity", "government")
_SUBJECTS = {
    "kind": "what kind of asset a position is",
    "seniority": "a position's seniority",
    "in_default": "whether a position is in default",
    "stage": "whether a position is in default",
    "side": "whether a position is long or short",
}
_SUBORDINATED_IN_NAME = re.compile(r"(?i)(?<!not )(?<!non.)\bsubordinated\b|\bjr sub")
# A column is taken for one of labels if we know this share of its different cells.
_SHARE_KNOWN = 0.2


def kind_of(row: Row) -> AssetKind:
    return next((kind for kind in _SET_ASIDE if kind in row.meanings), "credit")


def set_meanings(cells: Cells, rows: list[Row], of_headings: list[Column]) -> None:
    """Fills in the rows' `meanings`. Asks about any label that could change a figure."""
    answers = {address_key(to): meaning_in(role) for role, to in cells.table.chosen}
    columns = [column for role in MEANINGS for column in having(cells.columns, role)]
    columns += of_headings
    groups = {column: _rows_by_label(column, rows) for column in columns}
    labels = {
        column: [_label(column, text, own, answers) for text, own in groups[column].items()]
        for column in columns
    }
    for column in columns:
        for label in (each for each in labels[column] if each.meaning):
            for row in groups[column][label.text]:
                row.meanings.add(label.meaning)
    for row in rows:
        _read_sector_and_name(row)
    for column in columns:
        needed = [
            label
            for label in labels[column]
            if label.meaning or any(_matters(row, label.role) for row in groups[column][label.text])
        ]
        cells.table.labels += needed
        if not all(label.meaning for label in needed):
            raise _question(column, needed, may_ignore=column not in of_headings)
    _require_no_unread_labels(cells, rows)


def _rows_by_label(column: Column, rows: list[Row]) -> dict[str, list[Row]]:
    """The rows of each of the column's labels, the label with the largest amount first."""
    groups = defaultdict(list)
    for row in rows:
        if column in row.labels:
            # A workbook's 3 comes as "3.0" or "3e0".
            groups[re.sub(r"^(\d+)([.,]00?)?(e0)?$", r"\1", row.labels[column])].append(row)
    return dict(sorted(groups.items(), key=lambda item: -sum(abs(r.amount) for r in item[1])))


def _label(column: Column, text: str, rows: list[Row], answers: dict[str, str]) -> Label:
    totals = defaultdict[str, float](float)
    for row in rows:
        totals[row.currency] += row.amount
    amount = " + ".join(f"{code} {_written(total)}".strip() for code, total in totals.items())
    label = Label(column.header, column.role, text, amount)
    answer = answers.get(address_key(label.address), "")
    if answer in MEANINGS[column.role]:
        return label._replace(meaning=answer, is_answered=True)
    return label._replace(meaning=known_meaning(column.role, text, column.header))


def _written(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= 1000 else f"{amount:.4g}"


def _read_sector_and_name(row: Row) -> None:
    """Many funds' files say only here that a row is cash, a government's or subordinated."""
    if "senior" not in row.meanings and _SUBORDINATED_IN_NAME.search(row.name):
        row.meanings.add("subordinated")
    if kind_of(row) != "credit" or "pd" in row.figures:
        return
    patterns = EXPOSURES["kinds_of_names"].items()
    of_name = (kind for kind, pattern in patterns if re.fullmatch(pattern, row.name, re.I))
    if kind := known_meaning("sector", row.texts.get("sector", "")) or next(of_name, ""):
        row.meanings.add(kind)


def _matters(row: Row, role: str) -> bool:
    """Whether a label with this role could change the row's loss."""
    has_own_lgd = "lgd" in row.figures or "recovery" in row.figures
    return kind_of(row) == "credit" and not (role == "seniority" and has_own_lgd)


def _question(column: Column, labels: list[Label], may_ignore: bool) -> ChoiceNeeded:
    unknown = [label for label in labels if not label.meaning]
    asked, meanings = unknown[:MOST_LABELS_ASKED], MEANINGS[column.role]
    named = [f"{quoted(label.text)} ({label.amount})" for label in unknown]
    cause = (
        f"The column {column.header} has labels that are not known: "
        f"{listed(named, MOST_LABELS_ASKED)}."
    )
    others = [
        f"{quoted(label.text)} ({label.amount}, {meanings[label.meaning].lower()})"
        for label in labels
        if label.meaning
    ]
    if others:
        cause += f" Its other labels are {listed(others)}."
    answers: dict[str, Choices] = {}
    if len(asked) > 1:
        usual = next(iter(meanings))
        choices = tuple(label_choice(label.address, usual) for label in asked)
        answers[f"All are {meanings[usual].lower()}"] = choices
    # After one of these, the next label is asked about.
    for meaning, words in meanings.items():
        about_first = f"{quoted(asked[0].text)} is {words.lower()}"
        answers[about_first if len(asked) > 1 else words] = (
            label_choice(asked[0].address, meaning),
        )
    if may_ignore and len(unknown) > len(others):
        answers["Ignore the column"] = (("ignore", column.header),)
    remedy = f"Say what each means, since it decides {_SUBJECTS[column.role]}."
    return ChoiceNeeded(cause, remedy, "labels", list(meanings), answers)


def _require_no_unread_labels(cells: Cells, rows: list[Row]) -> None:
    """Asks about a column that is not read as labels, if its labels would change a figure."""
    roles = [
        role
        for role in ("kind", "seniority", "in_default", "stage", "side")
        if role in MAY_REPEAT or not having(cells.columns, role)
    ]
    for column in having(cells.columns[:200], "", "alias"):
        if column.term.field == "ignore" or not cells.layout.holds_text(column.index):
            continue
        filled = filled_cells(cells, column)
        texts = {row: filled[row.at] for row in rows if row.at in filled}
        texts = texts or _under_headings(filled, rows)
        telling = _telling_labels(set(texts.values()))
        meanings = {
            role: {text: known_meaning(role, text, "status") for text in telling} for role in roles
        }
        # "Senior" is a known kind too, but a column with nothing else is one of seniority.
        for role in sorted(roles, key=lambda role: (-_count(meanings[role]), role == "kind")):
            if _count(meanings[role]) >= _SHARE_KNOWN * len(set(texts.values())):
                _ask_if_it_matters(column, role, texts, meanings[role])


def _under_headings(headings: dict[int, str], rows: list[Row]) -> dict[Row, str]:
    """The heading that stands right above each position, for those that have one."""
    return {row: headings[row.at - 1] for row in rows if row.at - 1 in headings}


def _telling_labels(labels: set[str]) -> set[str]:
    """One letter means nothing under an unknown header, unless the column has only L and S."""
    if labels == {"L", "S"}:
        return labels
    return {label for label in labels if len(label) > 1}


def _count(meanings: dict[str, str]) -> int:
    return sum(1 for meaning in meanings.values() if meaning)


def _ask_if_it_matters(
    column: Column, role: str, texts: dict[Row, str], meanings: dict[str, str]
) -> None:
    usual = next(iter(MEANINGS[role]))
    for row, text in texts.items():
        meaning = meanings.get(text, "")
        is_news = meaning not in ("", usual, *row.meanings)
        if is_news and _matters(row, "seniority" if meaning == "subordinated" else role):
            cause = f"{column.header} has {quoted(text)} for {row.place}"
            raise ask_whether_to_use(column, role, f"{cause}, so it may say {_SUBJECTS[role]}.")
