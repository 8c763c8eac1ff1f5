"""Short texts that both the ranking and an issuer's page print."""

from analysis.evidence import wording
from analysis.evidence.figures import Figures
from analysis.wording import formats

# It follows a figure of an issuer that lies outside the evidence. A dagger would read as a plus.
OUTSIDE_MARK = "¹"


def rating_text(figures: Figures) -> str:
    if not figures.rating:
        return formats.MISSING
    return f"{figures.rating} {OUTSIDE_MARK}" if figures.outside else figures.rating


def empirical_text(figures: Figures, horizon: float) -> str:
    text = wording.pd_text(figures, horizon)
    return f"{text} {OUTSIDE_MARK}" if figures.pd_outside else text


def short_label(text: str, longest: int = 20) -> str:
    """Shorten a user's label, such as a rating. An empty one becomes a dash."""
    return formats.shortened(text, longest) or formats.MISSING
