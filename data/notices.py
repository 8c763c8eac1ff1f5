"""Every warning and error: its kind, its cause and its remedy."""

from dataclasses import KW_ONLY, dataclass, replace
from datetime import date
from enum import Enum
from typing import Self


class Kind(Enum):
    """The kind of a warning or error, with a key and a short title.

    Books store the keys and scripts read them as statuses, so a key must never change.
    """

    title: str

    def __new__(cls, key: str, title: str = "") -> Self:
        kind = object.__new__(cls)
        kind._value_, kind.title = key, title
        return kind

    # The data checks
    BAD_TICK = "bad_tick", "Bad tick"
    SPLIT = "split", "Unadjusted split or share issue"
    GAP = "gap", "Gap in the history"
    STALE_PRICES = "stale_prices", "Stale prices"
    ENDED = "ended", "History ends before the as-of date"
    SHORT_WINDOW = "short_window", "Fewer rows than the window"
    NOT_DAILY = "not_daily", "Rows are not trading days"
    UNLABELLED = "unlabelled", "Values are not labelled"
    WAITING_REPAIR = "waiting_repair", "Repair acts only from a later date"
    REPAIRED = "repaired", "Repair made"
    OLD_DEBT = "old_debt", "Old debt figure"
    INCOMPLETE_DEBT = "incomplete_debt", "Incomplete debt"
    UNIT = "unit", "Unit in doubt"
    NO_CURVE = "no_curve", "Flat rate for want of a curve"
    STALE_CURVE = "stale_curve", "Stale risk-free curve"
    ASSUMED_CURVE = "assumed_curve", "Curve's currency assumed"

    # What a file or Yahoo gave
    CURRENCY = "currency", "Currency to check"
    UNCLEAR_HEADER = "unclear_header", "Header not understood"
    FISCAL_PERIODS = "fiscal_periods", "Fiscal periods read as calendar ones"
    ADJUSTED_PRICES = "adjusted_prices", "Prices adjusted for dividends"
    SHARE_COUNT = "share_count", "Share count in doubt"
    DOUBTFUL_DEBT = "doubtful_debt", "Debt in doubt"
    NOT_A_SHARE = "not_a_share", "Not a company's share"
    SKIPPED_CELLS = "skipped_cells", "Cells left out"
    LEFT_OUT = "left_out", "Issuer left out"
    NOT_USED = "not_used", "Part of a file not used"
    ENCODING = "encoding", "Encoding guessed"
    NAMES = "names", "Names to check"
    DISAGREEMENT = "disagreement", "Sources disagree"
    REPLACED = "replaced", "Earlier work replaced"
    KEPT = "kept", "Your figure kept"
    SOURCE_NOTE = "source_note", "Note from the source"

    # Why a row has no figure. Each key but the last is the row's status.
    NO_HISTORY = "no_history", "No history"
    NO_SHARES = "no_shares", "No share count"
    NO_DEBT = "no_debt", "No debt"
    NO_PUBLIC_DEBT = "no_public_debt", "Debt not yet public"
    TOO_SHORT = "too_short", "Too few rows"
    NO_RECENT_ROWS = "no_recent_rows", "No recent rows"
    FLAT_HISTORY = "flat_history", "Flat history"
    BAD_VALUES = "bad_values", "Values out of range"
    MODEL_FAILURE = "model_failure", "A model gives no figure"

    NO_BAND = "no_band", "No sampling band"

    # The figures from evidence, and the backtest
    NO_SIZE = "no_size", "Size not known"
    OUTSIDE_EVIDENCE = "outside_evidence", "Outside the evidence"
    OUTSIDE_SIZES = "outside_sizes", "Size outside the evidence"
    DEFAULT_DATE = "default_date", "Default date to check"
    LOOK_AHEAD = "look_ahead", "Later figures used"
    DEFAULTED = "defaulted", "Already in default"

    # Errors
    BAD_INPUT = "bad_input", "Input cannot be used"
    NO_TABLE = "no_table", "No table to read"
    CHOICE_NEEDED = "choice_needed", "A choice is needed"
    CONFLICT = "conflict", "Changed in another tab"
    DOWNLOAD = "download", "Download failed"


@dataclass(frozen=True)
class Notice:
    """A warning or an error, as the user reads it.

    `cause` is all that a reader must know. `remedy` tells the analyst what to do about it.

    Neither names a flag or a control. `choice` is the field of `Overrides` or `Issuer` that would
    help, and each front end says where to set it. `subject` is the issuer or file concerned. A
    stored note that is `on_debt` stays until the debt is replaced. Others go with the history.

    A stored note about one balance sheet has that sheet's `period_end` and `published` day, and
    holds only while the sheet is in use. A note with `published` alone holds from that day on.
    """

    kind: Kind
    cause: str
    remedy: str = ""
    _: KW_ONLY
    choice: str = ""
    subject: str = ""
    on_debt: bool = False
    period_end: date | None = None
    published: date | None = None

    def __str__(self) -> str:
        return f"{self.statement} {self.remedy}".rstrip()

    @property
    def statement(self) -> str:
        """The notice without its remedy, for a reader who cannot act on it."""
        topic = "Debt and details" if self.on_debt else ""
        return ": ".join(part for part in (self.subject, topic, self.cause) if part)

    def about(self, subject: str) -> Self:
        """Returns the notice with `subject` put before any that it has, as in "file: sheet"."""
        return replace(self, subject=": ".join(filter(None, (subject, self.subject))))

    def led_by(self, opening: str, kind: Kind) -> Self:
        """Returns the notice as the reason for something else, with `opening` put first.

        For example, "It is hidden." becomes "Not read. It is hidden."
        """
        return replace(self, kind=kind, cause=f"{opening} {self.statement}", subject="")
