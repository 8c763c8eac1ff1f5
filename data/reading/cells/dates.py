"""Dates as people and vendors write them. Day or month first is decided from the whole column."""

import calendar
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data.errors import InputError
from data.reading.formats.grid import Days, Values, quoted
from data.reading.knowledge import DATES
from data.reading.overrides import ChoiceNeeded, DateOrder

from .vocabulary import plain

MONTH_NAMES = [plain(names).split() for names in DATES["months"]]
MONTH_STARTS = {name[:3] for names in MONTH_NAMES for name in names}
TIME = (
    r"(?is)^(?P<day>.*?)(?:(?:^|[ T_,]+|:)(?P<hour>\d{1,2}):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d(?:\.\d+)?))? ?(?P<half>[AP]M)?"
    r" ?(?:[A-Z]{1,4})? ?(?:[+-]\d\d:?\d{0,2})?)?$"
)
FORMS = [re.compile(form.format_map(DATES["parts"])) for form in DATES["forms"]]
NUMBER = re.compile(r"\d+(\.\d+(e\+?\d+)?)?", re.ASCII)
AROUND_A_DATE = "'=\"\u200e\u200f\ufeff "  # a spreadsheet's quoting, and invisible marks
# "as at", or the short form in front of the full one in "Dec '23 Dec 31, 2023".
LEAD_IN = re.compile(r"^as (at|of|on) |^\w{3} '\d\d (?=.*\d{4})")
ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first", "year-first")
EXCEL_EPOCH, UNIX_EPOCH = date(1899, 12, 30), date(1970, 1, 1)
MAX_DISTINCT_DAYS = 200_000
LONGEST_STEP = 5  # years


@dataclass(frozen=True)
class Dates:
    """A column read as dates, with NaT where a cell is not one.

    `seconds` orders the rows within a day. `order` is None when the dates leave no doubt.
    """

    days: Days
    seconds: Values | None
    order: DateOrder | None


def make_date(year: int, month: int, day: int | None = None) -> date | None:
    """Returns the date, or None if there is no such date. With no day it is the month's last."""
    if year < 100:
        year += 2000 if year <= date.today().year % 100 + 1 else 1900
    if not (1800 <= year <= 2200 and 1 <= month <= 12):
        return None
    last = calendar.monthrange(year, month)[1]
    if day is None:
        return date(year, month, last)
    return date(year, month, day) if 1 <= day <= last else None


@lru_cache(maxsize=512)
def month_named(word: str) -> int | None:
    if word[:3] not in MONTH_STARTS:
        return None
    named = enumerate(MONTH_NAMES, 1)
    months = [month for month, names in named if any(name.startswith(word) for name in names)]
    return months[0] if len(months) == 1 else None


def from_number(text: str, bare_numbers: bool) -> date | None:
    """Reads a number such as 20240131 as a date, or returns None.

    With `bare_numbers` it may also be a year, an Excel serial number, a month such as 202401, or a
    Unix time.
    """
    number = float(text)
    if 18000101 <= number <= 22001231 and number.is_integer():
        return make_date(int(number // 10000), int(number // 100 % 100), int(number % 100))
    if not bare_numbers:
        return None
    if 1900 <= number <= 2200 and number.is_integer():
        return make_date(int(number), 12)
    if 10_000 <= number <= 80_000:
        return EXCEL_EPOCH + timedelta(days=int(number))
    if 190001 <= number <= 220012:
        return make_date(int(number // 100), int(number % 100))
    for per_second in (1, 1e3, 1e6, 1e9):
        if 1e8 <= number / per_second < 5e9:
            return UNIX_EPOCH + timedelta(seconds=number / per_second)
    return None


def year_in(cell: str) -> str:
    """The year that a spreadsheet may have formatted as a number, such as "2,024.00", or ""."""
    text = unicodedata.normalize("NFKC", cell[:30]).strip().lower()
    if scientific := re.fullmatch(r"([12])[.,](\d{1,3})0*e\+?0?3", text):
        text = scientific[1] + scientific[2].ljust(3, "0")
    found = re.fullmatch(r"([12])[ ,.'’]?(\d{3})(?:[.,]0+)?(?:e0)?", text, re.ASCII)
    year = found[1] + found[2] if found else ""
    return year if year.startswith(("19", "20")) else ""


def are_successive_years(cells: list[str]) -> bool:
    """Whether the cells are years that count up or down in small, equal steps.

    Figures can look like years, but they do not move in that way.
    """
    years = list(map(year_in, cells))
    if not all(years):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(years)}
    if len(steps) != 1:
        return False
    longest_step = LONGEST_STEP if len(years) > 2 else 1
    return 1 <= abs(steps.pop()) <= longest_step


def readings(text: str, bare_numbers: bool) -> tuple[date | None, ...]:
    """Returns the date under each of ORDERS, or one date if the order does not matter.

    None stands for a reading that is no date.
    `bare_numbers` admits serial numbers, years and Unix times, which only a header can vouch for.
    """
    if re.search(r"\n.*\D.*\d{4}$", text):  # a word such as "Restated" stands above the date
        text = text.rsplit("\n", 1)[-1]
    text = plain(unicodedata.normalize("NFKC", text[:60])).strip(AROUND_A_DATE)
    if bare_numbers:
        text = year_in(text) or text
    if NUMBER.fullmatch(text):
        return (from_number(text, bare_numbers),)
    text = LEAD_IN.sub("", text)
    numbers, words = re.findall(r"\d+", text), re.findall(r"[^\W\d_]+", text)
    # The last, since "mar." may also be a Tuesday in front of the date.
    month = next(filter(None, map(month_named, reversed(words))), None)
    if month:
        return (from_named_month(text, month, numbers, len(words)),)
    for form in FORMS:
        if found := form.fullmatch(text):
            return from_form(found, numbers)
    return (None,)


def from_named_month(text: str, month: int, numbers: list[str], word_count: int) -> date | None:
    """Reads a date such as "31 Jan 2024", "2024 Jan 31" or "Jan-24", given the numbers in it."""
    if len(numbers) == 1:
        is_year = len(numbers[0]) == 4 or re.fullmatch(r"\w+\.?-\d\d", text)
        return make_date(int(numbers[0]), month) if is_year else None
    if len(numbers) != 2 or word_count > 3:
        return None
    first, second = map(int, numbers)
    if len(numbers[0]) == 4:
        return make_date(year=first, month=month, day=second)
    return make_date(year=second, month=month, day=first)


def from_form(found: re.Match[str], numbers: list[str]) -> tuple[date | None, ...]:
    """Reads a match of one of FORMS: as one date if it marks the year, or else in all ORDERS."""
    groups = found.groupdict()
    era = DATES["eras"].get(groups.pop("era", ""), 0)
    said = {name: int(digits) for name, digits in groups.items() if digits}
    if "year" in said:
        # A year, a half or a quarter stands for its last month.
        half = said.get("half", 2)
        quarter = said.get("quarter", 2 * half)
        month = said.get("month", 3 * quarter)
        return (make_date(era + said["year"], month, said.get("day")),)
    first, second, third = map(int, numbers)
    day_first, month_first = make_date(third, second, first), make_date(third, first, second)
    year_first = make_date(first, second, third) if len(numbers[0]) == len(numbers[2]) else None
    return day_first, month_first, year_first


@lru_cache(maxsize=2**15)
def is_date(text: str, bare_numbers: bool = False) -> bool:
    parts = re.search(r"\d", text) and re.match(TIME, text[:80])
    return bool(parts and any(readings(parts["day"], bare_numbers)))


def is_month_end(text: str) -> bool:
    days = readings(text, bare_numbers=True)
    return any(day and (day + timedelta(days=1)).day == 1 for day in days)


def read_dates(
    stamps: pa.DictionaryArray,
    chosen: DateOrder | None,
    place: Callable[[int], str],
    times: pa.Array | None,
) -> Dates:
    """Reads a column of dates, in the `chosen` order of day and month if there is one.

    `place` names the row of the nth cell; `times` is a separate column of times, if any.
    """
    stamp_of_row = stamps.indices.to_numpy()
    parts = pc.extract_regex(stamps.dictionary, TIME)
    days = pc.struct_field(parts, "day").fill_null("").dictionary_encode()
    day_of_row = days.indices.to_numpy()[stamp_of_row]
    if len(days.dictionary) > MAX_DISTINCT_DAYS:
        return read_counted_times(stamps.dictionary_decode())
    texts = days.dictionary.to_pylist()
    if all(year_in(text) for text in texts if re.search(r"\d", text)):
        texts = [year_in(text) or text for text in texts]
    # A lone 2024 or 45000 among written dates is a stray number.
    bare_numbers = sum(bool(re.fullmatch(r"[\d.e+]+", text)) for text in texts) > len(texts) / 10
    years = {text for text in texts if len(text) == 4 and text.isdigit()}
    strays = years if 2 * len(years) < len(texts) else set()
    options = [readings(text, bare_numbers and text not in strays) for text in texts]

    def example(index: int) -> str:
        return f"{quoted(texts[index])} in {place(int(np.argmax(day_of_row == index)))}"

    order = decide_order(options, chosen, example)
    pick = ORDERS.index(order) if order else 0
    picked = [each[pick] if len(each) > 1 else each[0] for each in options]
    parsed = np.array(picked, "datetime64[D]")
    seconds = seconds_of(parts)
    if times is not None:
        times = pc.replace_substring_regex(times, r"^(\d\d?)(\d\d)(\d\d)$", r"\1:\2:\3")
        seconds = seconds_of(pc.extract_regex(times, TIME))
    elif seconds is not None:
        seconds = seconds[stamp_of_row]
    elif bare_numbers:
        # A serial number or a Unix time carries its time of day, and sorts by it.
        counted = [float(t) if re.fullmatch(r"\d+(\.\d+(e0)?)?", t, re.A) else 0 for t in texts]
        seconds = np.array(counted, float)[day_of_row]
    return Dates(parsed[day_of_row], seconds, order)


def read_counted_times(cells: pa.Array) -> Dates:
    """Reads Unix times, in seconds or milliseconds, that are too many to read one by one."""
    if not pc.all(pc.match_substring_regex(cells, r"^(\d{10}|\d{13})$")).as_py():
        raise InputError(
            "The date column holds too many different days.", "Check that it is dates."
        )
    counts = cells.cast(pa.float64()).to_numpy()
    seconds = np.where(counts > 1e11, counts / 1000, counts)
    return Dates((seconds // 86400).astype(np.int64).astype("datetime64[D]"), seconds, None)


def seconds_of(parts: pa.Array) -> Values | None:
    def number(name: str) -> Values:
        digits = pc.struct_field(parts, name).fill_null("")
        return pc.utf8_lpad(digits, 1, "0").cast(pa.float64()).to_numpy()

    half = pc.utf8_lower(pc.struct_field(parts, "half").fill_null(""))
    morning, afternoon = (pc.equal(half, h).to_numpy(zero_copy_only=False) for h in ("am", "pm"))
    hour = np.where(morning | afternoon, number("hour") % 12 + 12 * afternoon, number("hour"))
    seconds = 3600 * hour + 60 * number("minute") + number("second")
    return seconds if seconds.any() else None


def decide_order(
    options: list[tuple[date | None, ...]], chosen: DateOrder | None, example: Callable[[int], str]
) -> DateOrder | None:
    open_to_doubt = {i: each for i, each in enumerate(options) if len(each) > 1 and any(each)}
    if not open_to_doubt:
        return None
    check_not_half_converted(options, open_to_doubt, example)
    if chosen:
        return chosen
    columns = dict(zip(ORDERS, zip(*open_to_doubt.values(), strict=True), strict=True))
    possible = {order: days for order, days in columns.items() if all(days)}
    if "year-first" in possible and len(possible) > 1:
        # 24-01-02 is rare, so it is in question only if it keeps the dates closer together.
        spans = {order: max(days) - min(days) for order, days in possible.items()}
        if spans.pop("year-first") >= min(spans.values()):
            del possible["year-first"]
    if len(set(possible.values())) == 1:
        return next(iter(possible))
    if possible:
        index = next(i for i, each in open_to_doubt.items() if len(set(each) - {None}) > 1)
        cause = f"The date {example(index)} could be {' or '.join(possible)}."
    else:
        not_day, not_month = (
            next(i for i, each in open_to_doubt.items() if not each[n]) for n in (0, 1)
        )
        cause = f"The dates mix two orders: {example(not_month)} and {example(not_day)}."
    choices = list(possible or ORDERS[:2])
    raise ChoiceNeeded(cause, "Choose the date order.", "date_order", choices)


def check_not_half_converted(
    options: list[tuple[date | None, ...]],
    written: dict[int, tuple[date | None, ...]],
    example: Callable[[int], str],
) -> None:
    """Refuses a column in which a spreadsheet seems to have swapped some days and months.

    A spreadsheet set to the other order swaps the dates it can, and leaves the rest as text.
    """
    converted = [each[0] for each in options if len(each) == 1 and each[0]]
    if (
        len({day.month for day in converted}) > 2
        and all(day.day <= 12 for day in converted)
        and not any(each[0] and each[1] for each in written.values())
    ):
        raise InputError(
            f"Some dates are text, like {example(next(iter(written)))}, and a spreadsheet seems "
            "to have swapped day and month in the others.",
            "Give the original export instead.",
        )
