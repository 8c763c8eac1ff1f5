"""What a reader needs to trace a figure and make it again."""

from analysis.evidence import wording
from analysis.wording import formats
from analysis.wording.explanations import describe_settings
from data.issuers.issuer import Issuer, Source
from data.issuers.provenance import current_sources, summed_up
from data.scenario import Scenario
from jumpcredit import __version__
from report.pack import Pack

PRODUCT = f"Jumpcredit {__version__}"
TRIAL = "Trial, not the saved book"


def footer(pack: Pack) -> str:
    settings = pack.settings
    return facts(
        TRIAL * pack.title.startswith(TRIAL),
        f"As of {settings.as_of}" if settings.as_of else "",
        f"{settings.measure} models",
        f"{settings.kurtosis} kurtosis",
        PRODUCT,
        f"fingerprint {pack.fingerprint}",
    )


def facts(*each: str) -> str:
    return " · ".join(filter(None, each))


def simulated_mark(pack: Pack) -> str:
    book = pack.agenda.book
    simulated = [issuer.simulated for issuer in book.issuers]
    simulated += [book.holdings.simulated] * bool(book.holdings.positions)
    if not any(simulated):
        return ""
    return "Simulated data" if all(simulated) else "Simulated data included"


def scenario_in_words(scenario: Scenario) -> str:
    name = formats.shortened(scenario.name, 80)
    return f"{name}: {scenario.describe()}" if name else scenario.describe()


def choices(pack: Pack) -> list[tuple[str, str, str]]:
    """The book's settings and the pack's own, each as its title, its value and what that means."""
    rows = describe_settings(pack.settings)
    rows += [
        ("Horizon", formats.years(pack.horizon), "Used for the ranking, key figures and history."),
        (
            "Lead model",
            formats.model_label(pack.lead),
            "It orders the ranking, and is used wherever only one model's figure is shown."
            if pack.lead == pack.lead_model
            else f"It orders the ranking. Where only one model's figure is shown, it is "
            f"{formats.model_label(pack.lead_model)}'s.",
        ),
    ]
    rows.append(
        (
            "Empirical PD",
            "The book's own fit" if pack.settings.own_fit else "Our study",
            f"{wording.source(pack.settings)}.",
        )
    )
    if own := pack.settings.exchange_rates:
        rates = ", ".join(f"{currency} {rate:g}" for currency, rate in own)
        rows.append(
            ("Exchange rates", rates, "To one US dollar, set by the analyst. They only give sizes.")
        )
    if pack.scenario:
        meaning = "The shocks are applied after calibration, without a new fit."
        rows.append(("Scenario", scenario_in_words(pack.scenario), meaning))
    return [
        *rows,
        ("Made with", PRODUCT, ""),
        ("Fingerprint", pack.fingerprint, "A code for the inputs. It changes if they do."),
    ]


def sources_of(issuer: Issuer) -> list[Source]:
    return current_sources(issuer) or [Source("All figures", "no source is recorded")]


def describe_sources(issuer: Issuer) -> str:
    """In brief. The workbook lists every figure."""
    sources = sources_of(issuer)
    return ". ".join(map(_describe, summed_up(sources) or sources))


def _describe(source: Source) -> str:
    return f"{source.figure}: {source.origin}" + (f" ({source.dated})" if source.dated else "")
