"""What a reader needs to trace a figure and make it again."""

from typing import NamedTuple

from analysis.evidence import wording
from analysis.wording import formats
from analysis.wording.explanations import describe_settings
from data.issuers.issuer import Issuer, Source
from data.issuers.provenance import current_sources, summed_up
from data.scenario import Scenario
from data.settings import Settings
from jumpcredit import __version__
from report.pack import Pack

PRODUCT = f"Jumpcredit {__version__}"
TRIAL = "Trial, not the saved book"


class SettingInWords(NamedTuple):
    title: str
    value: str
    meaning: str = ""


def footer(pack: Pack) -> str:
    settings = pack.settings
    is_usual_kurtosis = settings.kurtosis == Settings().kurtosis
    return facts(
        TRIAL if pack.title.startswith(TRIAL) else "",
        f"As of {settings.as_of}" if settings.as_of else "",
        f"{settings.measure} models",
        "" if is_usual_kurtosis else f"{settings.kurtosis} kurtosis",
        PRODUCT,
        f"fingerprint {pack.fingerprint}",
    )


def facts(*texts: str) -> str:
    """Join short facts into one line, leaving out the empty ones."""
    return " · ".join(text for text in texts if text)


def simulated_mark(pack: Pack) -> str:
    """Return the warning that heads every page if any data is made up, and otherwise nothing."""
    book = pack.agenda.book
    simulated = [issuer.simulated for issuer in book.issuers]
    if book.holdings.positions:
        simulated.append(book.holdings.simulated)
    if not any(simulated):
        return ""
    return "Simulated data" if all(simulated) else "Simulated data included"


def scenario_in_words(scenario: Scenario) -> str:
    name = formats.shortened(scenario.name, 80)
    return f"{name}: {scenario.describe()}" if name else scenario.describe()


def settings_in_words(pack: Pack) -> list[SettingInWords]:
    """List the book's settings, and then the choices that were made for this pack."""
    settings = pack.settings
    rows = [SettingInWords(*row) for row in describe_settings(settings)]

    meaning = "Used for the ranking, key figures and history."
    rows.append(SettingInWords("Horizon", formats.years(pack.horizon), meaning))
    rows.append(SettingInWords("Lead model", formats.model_label(pack.lead), _role_of_lead(pack)))
    fit = "The book's own fit" if settings.own_fit else "Our study"
    rows.append(SettingInWords("Empirical PD", fit, f"{wording.source(settings)}."))
    if settings.exchange_rates:
        rates = ", ".join(f"{currency} {rate:g}" for currency, rate in settings.exchange_rates)
        meaning = "To one US dollar, set by the analyst. They only give sizes."
        rows.append(SettingInWords("Exchange rates", rates, meaning))
    if pack.scenario:
        meaning = "The shocks are applied after calibration, without a new fit."
        rows.append(SettingInWords("Scenario", scenario_in_words(pack.scenario), meaning))
    rows.append(SettingInWords("Made with", PRODUCT))
    meaning = "A code for the inputs. It changes if they do."
    rows.append(SettingInWords("Fingerprint", pack.fingerprint, meaning))
    return rows


def _role_of_lead(pack: Pack) -> str:
    if pack.lead == pack.lead_model:
        return "It orders the ranking, and is used wherever only one model's figure is shown."
    model = formats.model_label(pack.lead_model)
    return f"It orders the ranking. Where only one model's figure is shown, it is {model}'s."


def sources_of(issuer: Issuer) -> list[Source]:
    return current_sources(issuer) or [Source("All figures", "no source is recorded")]


def describe_sources(issuer: Issuer) -> str:
    """Say in brief where an issuer's figures come from. The workbook lists every figure."""
    sources = sources_of(issuer)
    return ". ".join(_describe(source) for source in summed_up(sources) or sources)


def _describe(source: Source) -> str:
    text = f"{source.figure}: {source.origin}"
    return f"{text} ({source.dated})" if source.dated else text
