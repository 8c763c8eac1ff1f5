"""Numbers as people read them. The pages and the pack share these, so they always agree."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from data.issuers.issuer import Issuer
from data.issuers.units import UNITS
from engine import MODELS, Model

MISSING = "–"
EMPIRICAL = "empirical"  # the key of the empirical PD in a list or column of models


def percent(probability: float) -> str:
    """Writes a probability as a percentage that never rounds to 0% or 100%."""
    if math.isnan(probability):
        return MISSING
    if probability < 1e-5:
        return "<0.001%"
    if probability > 0.9999:
        return ">99.99%"
    return f"{probability:.3%}" if probability < 0.000995 else f"{probability:.2%}"


def share(fraction: float, decimals: int = 1) -> str:
    """Writes a fraction that is not a probability, such as a volatility, as a percentage."""
    return MISSING if math.isnan(fraction) else _with_minus_sign(f"{fraction:z.{decimals}%}")


def shock(fraction: float, decimals: int = 0) -> str:
    """Writes a relative change as a percentage with its sign, such as "+10%"."""
    return _with_minus_sign(f"{fraction:+.{decimals}%}") if fraction else "0%"


def points(change: float) -> str:
    """Writes a change in a probability in percentage points, such as "+0.25 pp"."""
    if math.isnan(change):
        return MISSING
    return "0.00 pp" if abs(change) < 5e-5 else _with_minus_sign(f"{100 * change:+.2f} pp")


def basis_points(spread: float) -> str:
    if math.isnan(spread):
        return MISSING
    value = 1e4 * spread
    if value < 0.1:
        return "<0.1 bp"
    decimals = 1 if value < 100 else 0
    return f"{value:,.{decimals}f} bp"


def number(value: float, decimals: int = 2) -> str:
    return MISSING if math.isnan(value) else _with_minus_sign(f"{value:z,.{decimals}f}")


def signed(whole: float) -> str:
    return _with_minus_sign(f"{whole:+.0f}") if whole else "0"


def amount(value: float) -> str:
    if math.isnan(value):
        return MISSING
    return number(value, 0) if abs(value) >= 100 else _with_minus_sign(f"{value:.3g}")


def money(value: float, issuer: Issuer) -> str:
    if math.isnan(value):
        return MISSING
    suffix = UNITS[issuer.unit].suffix if issuer.unit else ""
    return f"{issuer.currency} {amount(value)}{suffix}".strip()


def dollars(millions: float) -> str:
    return f"USD {amount(millions)}m" if millions < 1000 else f"USD {amount(millions / 1000)}bn"


def money_unit(issuer: Issuer, unknown: str = "the source's unit") -> str:
    label = UNITS[issuer.unit].label if issuer.unit else ""
    return f"{issuer.currency} {label}".strip() or unknown


def years(horizon: float) -> str:
    """Writes a horizon as a noun, such as "1 day", "6 months" or "5 years"."""
    count, unit = _count_and_unit(horizon)
    return f"{count} {unit}{'' if count == '1' else 's'}"


def tenor(horizon: float) -> str:
    """Writes a horizon as an adjective, such as "5-year"."""
    return "-".join(_count_and_unit(horizon))


def _count_and_unit(horizon: float) -> tuple[str, str]:
    is_under_a_month = horizon < 0.08
    if is_under_a_month:
        return f"{365 * horizon:.0f}", "day"
    months = 12 * horizon
    is_whole_months = abs(months - round(months)) < 0.01
    if horizon < 1 and is_whole_months:
        return f"{months:.0f}", "month"
    return f"{horizon:.4g}", "year"


def model_label(key: str) -> str:
    return "Empirical PD" if key == EMPIRICAL else MODELS[key].label


def parameters(model: Model) -> str:
    pairs = zip(model.parameters(), model.values, strict=True)
    return ", ".join(f"{each.symbol} = {value:#.4g}".rstrip(".") for each, value in pairs)


def issuer_name(issuer: Issuer) -> str:
    return f"{issuer.title} (simulated)" if issuer.simulated else issuer.title


def titles(issuers: Sequence[Issuer]) -> dict[str, str]:
    """Maps each issuer's name to its title, with the name added where two share a title."""
    uses = Counter(issuer.title for issuer in issuers)
    by_name = {}
    for issuer in issuers:
        title = issuer.title
        if uses[title] > 1 and title != issuer.name:
            title += f" ({issuer.name})"
        by_name[issuer.name] = title
    return by_name


def count(total: int, noun: str) -> str:
    return f"{total:,} {noun}{'' if total == 1 else 's'}"


def listing(items: Iterable[str], most: int = 5) -> str:
    """Joins items as "A, B and C". With more than `most`, the list ends "and 7 more"."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    if not words:
        return ""
    all_but_last = ", ".join(words[:-1])
    return " and ".join(part for part in (all_but_last, words[-1]) if part)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def capitalised(words: str) -> str:
    """Capitalises the first letter. Unlike `str.capitalize`, it leaves the rest as it is."""
    return words[:1].upper() + words[1:]


def lowered(words: str) -> str:
    return words[:1].lower() + words[1:]


def _with_minus_sign(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
