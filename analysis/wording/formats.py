"""Numbers as people read them. The pages and the pack share these, so they always agree."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from data.issuers.issuer import Issuer
from data.issuers.units import UNITS
from engine import MODELS, Model

MISSING = "–"
EMPIRICAL = "empirical"  # where the empirical PD stands among the models, its key


def percent(probability: float) -> str:
    """A probability. Rounding never makes it look impossible or certain."""
    if math.isnan(probability):
        return MISSING
    if probability < 1e-5:
        return "<0.001%"
    if probability > 0.9999:
        return ">99.99%"
    return f"{probability:.3%}" if probability < 0.000995 else f"{probability:.2%}"


def share(fraction: float, decimals: int = 1) -> str:
    """A fraction that is not a probability, such as a volatility."""
    return MISSING if math.isnan(fraction) else _minus(f"{fraction:z.{decimals}%}")


def shock(fraction: float, decimals: int = 0) -> str:
    """A relative change."""
    return _minus(f"{fraction:+.{decimals}%}") if fraction else "0%"


def points(change: float) -> str:
    """A change in a probability, in percentage points."""
    if math.isnan(change):
        return MISSING
    return "0.00 pp" if abs(change) < 5e-5 else _minus(f"{100 * change:+.2f} pp")


def basis_points(spread: float) -> str:
    if math.isnan(spread):
        return MISSING
    value = 1e4 * spread
    return "<0.1 bp" if value < 0.1 else f"{value:,.{1 if value < 100 else 0}f} bp"


def number(value: float, decimals: int = 2) -> str:
    return MISSING if math.isnan(value) else _minus(f"{value:z,.{decimals}f}")


def signed(whole: float) -> str:
    return _minus(f"{whole:+.0f}") if whole else "0"


def amount(value: float) -> str:
    if math.isnan(value):
        return MISSING
    return number(value, 0) if abs(value) >= 100 else _minus(f"{value:.3g}")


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
    """A horizon as a noun: 1 day, 6 months, 5 years."""
    count, unit = _count_and_unit(horizon)
    return f"{count} {unit}{'' if count == '1' else 's'}"


def tenor(horizon: float) -> str:
    """A horizon as an adjective: 5-year."""
    return "-".join(_count_and_unit(horizon))


def _count_and_unit(horizon: float) -> tuple[str, str]:
    if horizon < 0.08:
        return f"{365 * horizon:.0f}", "day"
    if horizon < 1 and abs(12 * horizon - round(12 * horizon)) < 0.01:
        return f"{12 * horizon:.0f}", "month"
    return f"{horizon:.4g}", "year"


def model_label(key: str) -> str:
    return "Empirical PD" if key == EMPIRICAL else MODELS[key].label


def parameters(model: Model) -> str:
    pairs = zip(model.parameters(), model.values, strict=True)
    return ", ".join(f"{each.symbol} = {value:#.4g}".rstrip(".") for each, value in pairs)


def issuer_name(issuer: Issuer) -> str:
    return issuer.title + " (simulated)" * issuer.simulated


def titles(issuers: Sequence[Issuer]) -> dict[str, str]:
    """Each issuer's title by its name. Two listings of one company are told apart."""
    uses = Counter(issuer.title for issuer in issuers)
    return {
        each.name: each.title
        + f" ({each.name})" * (uses[each.title] > 1 and each.title != each.name)
        for each in issuers
    }


def count(total: int, noun: str) -> str:
    return f"{total:,} {noun}{'' if total == 1 else 's'}"


def listing(items: Iterable[str], most: int = 5) -> str:
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def capitalised(words: str) -> str:
    """Unlike `str.capitalize`, it leaves names and "PD" further on as they are."""
    return words[:1].upper() + words[1:]


def lowered(words: str) -> str:
    return words[:1].lower() + words[1:]


def _minus(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
