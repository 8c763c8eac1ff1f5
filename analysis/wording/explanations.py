"""The settings and the limits of the method in plain words, for the pages and the pack."""

from typing import NamedTuple

from data.settings import Settings

from . import formats, rates


class Choice(NamedTuple):
    name: str
    meaning: str


class Setting(NamedTuple):
    """A setting's title and its choices by key, of which the first is the default."""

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
                "Assets keep growing at their average rate over the window (the drift). The "
                "window is two years by default, so this rate is a rough estimate. In our "
                "backtest it forecast defaults worse than the risk-neutral measure.",
            ),
        },
    ),
    "kurtosis": Setting(
        "Kurtosis",
        {
            "paper": Choice(
                "Paper",
                "Yearly returns are assumed to be as fat-tailed as daily ones, which reproduces "
                "the paper. This is conservative for sound issuers, and it causes most of the "
                "jump models' uplift over Merton.",
            ),
            "excess": Choice(
                "Excess",
                "Like Paper, but 3 is subtracted from the daily kurtosis, as the paper's text "
                "says. For an issuer with fat tails, this changes the PDs only a little.",
            ),
            "scaled": Choice(
                "Scaled",
                "Daily excess kurtosis is divided by the number of rows in a year, which is "
                "right if days are independent. The PDs are then close to Merton's.",
            ),
        },
    ),
    "maturity_clock": Setting(
        "Maturity clock",
        {
            "rolling": Choice(
                "Rolling",
                "The debt falls due on one date, so on earlier days it has longer to run.",
            ),
            "fixed": Choice("Fixed", "The debt has the same time to run on every day."),
        },
    ),
    "term_structure": Setting(
        "Term structure",
        {
            "refit": Choice(
                "Refit at each horizon",
                "Each horizon is calibrated separately, as if all the debt fell due then.",
            ),
            "single": Choice(
                "One fit at the maturity",
                "One calibration, at the debt's maturity, is used for every horizon.",
            ),
        },
    ),
}

DISTANCE_HELP = (
    "How many standard deviations expected log assets lie above the debt. Unlike the paper's log "
    "distance, it can be compared between issuers."
)
FIGURE_ROLES = (
    "Use the empirical PD for decisions. The models show how the paper sees it. The implied rating "
    "and typical CDS are cross-checks that move slowly and rest on size."
)

LIMITS = (
    (
        "Most of the uplift over Merton is an assumption",
        "The paper assumes that yearly returns are as fat-tailed as daily ones. Without that "
        "assumption (the Scaled kurtosis setting), the jump models come close to Merton. "
        "In our backtest, though, it gave a better level, if a slightly worse ranking.",
    ),
    (
        "Jump models are not always above Merton",
        "For an issuer in distress they can be far below it. For Lehman on 2008-08-29, NegGamma "
        "gave a PD of 28% and Merton 53%.",
    ),
    (
        "One day can carry the fit",
        "Kurtosis depends on the few largest moves, so one day or one data error can double a PD. "
        "In the paper's data, SRG IM's NegGamma PD is 1.73% with 2020-03-12 and 0.62% without it.",
    ),
    (
        "A large rise counts like a large fall",
        "Kurtosis ignores the direction of a move. So a large rise raises the PD even under "
        "NegGamma and NegIG, whose jumps are all downward.",
    ),
    (
        "With heavy debt, the fit depends on the maturity",
        "In the paper's data, a maturity of 15 years instead of 1 takes Merton's volatility from "
        "11% to 35% for the heavily indebted DAI GY, but only from 24% to 31% for GET FP.",
    ),
    (
        "Default is tested only at the horizon",
        "The PD is the chance that assets are below the debt on that date, so it can fall as the "
        "horizon grows. Historical default rates differ: they count actual defaults at any time "
        "up to the horizon.",
    ),
    (
        "The balance sheet is one number",
        "All debt is treated as one zero-coupon bond. It and the risk-free rate are constant over "
        "the window. Dividends, liquidity, covenants and outside support are not modelled.",
    ),
)

DIFFERENCES_FROM_PAPER = (
    "The paper's calibration table prints GET FP's debt as 4 498. The correct figure is 4 998.",
    "PIA IM's real-world NegGamma PD at 1 year is 0.43%, where the paper prints 0.53%.",
    "LHA GY's real-world Merton PD at 5 years is 81.53%, where the paper prints 82.53%.",
    "The SymVG PD is 1.69% for FR FP and 0.53% for PIA IM, where the paper prints 1.02% and "
    "0.57%. We do not know why.",
    "CO FP's asset value under SymVG is 16 473, where the paper prints 16 427.4.",
)


def chosen(settings: Settings, field: str) -> Choice:
    return SETTINGS[field].choices[getattr(settings, field)]


def describe_settings(settings: Settings) -> list[tuple[str, str, str]]:
    """Lists every setting as its title, its value and what that value means."""
    return [
        (
            "As-of date",
            str(settings.as_of or formats.MISSING),
            "No market cap or debt from after this date is used.",
        ),
        ("Models", ", ".join(map(formats.model_label, settings.models)), ""),
        ("Risk-free rate", *rates.in_settings(settings)),
        ("Window", f"{settings.rows} rows", "How many of the latest market caps are fitted."),
        (
            "Reporting lag",
            formats.count(settings.reporting_lag_days, "day"),
            "A balance sheet with no publication date counts from this long after its period end.",
        ),
        *((setting.title, *chosen(settings, field)) for field, setting in SETTINGS.items()),
    ]
