"""The settings and the limits of the method in plain words, for the pages and the pack."""

from typing import NamedTuple

from data.settings import Settings

from . import formats


class Choice(NamedTuple):
    name: str
    meaning: str


class Setting(NamedTuple):
    """The first choice is the default."""

    title: str
    choices: dict[str, Choice]

    @property
    def help(self) -> str:
        return "\n\n".join(f"**{name}.** {meaning}" for name, meaning in self.choices.values())


SETTINGS = {
    "measure": Setting(
        "Measure",
        {
            "risk-neutral": Choice(
                "Risk-neutral",
                "Assets grow at the risk-free rate. This is the PD that prices debt, and it is "
                "usually above historical default rates.",
            ),
            "real-world": Choice(
                "Real-world",
                "Assets grow at their drift over the window, two years by default. That drift is "
                "a noisy estimate.",
            ),
        },
    ),
    "kurtosis": Setting(
        "Kurtosis",
        {
            "paper": Choice(
                "Paper",
                "A whole year gets the plain kurtosis of one day. This reproduces the paper. It "
                "is a conservative assumption for sound issuers, and it makes most of the jump "
                "models' uplift over Merton.",
            ),
            "excess": Choice(
                "Excess",
                "A whole year gets the excess kurtosis of one day (3 is subtracted), as the "
                "paper's text says. Where tails are fat, PDs move little, up or down.",
            ),
            "scaled": Choice(
                "Scaled",
                "The excess kurtosis of one day is divided by the rows in a year, as independent "
                "days imply. Results are close to Merton's.",
            ),
        },
    ),
    "maturity_clock": Setting(
        "Maturity clock",
        {
            "rolling": Choice(
                "Rolling",
                "The debt falls due on one date, so on earlier rows it has longer to run.",
            ),
            "fixed": Choice("Fixed", "The debt has the same time to run on every row."),
        },
    ),
    "term_structure": Setting(
        "Term structure",
        {
            "refit": Choice(
                "Refit at each horizon",
                "Each horizon is its own calibration, as if all the debt fell due then.",
            ),
            "single": Choice(
                "One fit at the maturity",
                "One calibration at the debt's maturity serves every horizon.",
            ),
        },
    ),
}

LIMITS = (
    (
        "Most of the uplift over Merton is an assumption",
        "The paper's kurtosis setting gives a whole year the tail shape of one day. With kurtosis "
        "scaled to a year, the jump models come close to Merton.",
    ),
    (
        "Jump models are not always above Merton",
        "In distress they can be far below it: for Lehman on 2008-08-29, NegGamma gave 28% and "
        "Merton 53%.",
    ),
    (
        "One day can carry the fit",
        "Kurtosis rests on the few largest moves in the window, so one day or one data error can "
        "double a PD.",
    ),
    (
        "Kurtosis does not see the sign of a jump",
        "A large rise raises the PD of NegGamma and NegIG, which have downward jumps only.",
    ),
    (
        "Parameters are stable in maturity only at low leverage",
        "For a heavily indebted issuer, fitted volatility can triple between 1 and 15 years.",
    ),
    (
        "Default is tested only at the horizon",
        "The PD is the chance that assets are below the debt at that date, not at any time before "
        "it. A curve can fall. Historical default rates are cumulative and real-world.",
    ),
    (
        "The balance sheet is one number",
        "All debt is one zero-coupon bond, held constant over the window. Dividends, liquidity, "
        "covenants and outside support are not modelled.",
    ),
)


def chosen(settings: Settings, field: str) -> Choice:
    return SETTINGS[field].choices[getattr(settings, field)]


def describe_settings(settings: Settings) -> list[tuple[str, str, str]]:
    """Every setting as its title, its value and what that means."""
    return [
        (
            "As-of date",
            str(settings.as_of or formats.MISSING),
            "No later row or debt figure is used.",
        ),
        ("Models", ", ".join(map(formats.model_label, settings.models)), ""),
        ("Risk-free rate", f"{100 * settings.rate:.6g}%", "Continuously compounded and constant."),
        ("Window", f"{settings.rows} rows", "The last rows of market cap up to the as-of date."),
        (
            "Reporting lag",
            formats.count(settings.reporting_lag_days, "day"),
            "A dated debt figure counts from this long after its period end.",
        ),
        *((setting.title, *chosen(settings, field)) for field, setting in SETTINGS.items()),
    ]
