"""Users' text stays text. Everything from a file, Yahoo or a keyboard passes through here."""

import html
import re

from analysis.wording.formats import shortened

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds links, emoji, icons and arrows in text after backslashes are resolved.
# An invisible joiner breaks those patterns up.
_LIVE_AFTER_ESCAPING = re.compile(
    r"(?<=:)(?=\S)|(?<=\S)(?=@)|(?<=www)(?=\.)|(?<=[<>-])(?=[-=>])", re.I
)


def markdown(text: object) -> str:
    """Escape text for st.markdown, titles, captions, alerts, labels, tooltips and options."""
    one_line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\1", _LIVE_AFTER_ESCAPING.sub("\u2060", one_line))


def plotly(text: object, longest: int | None = None) -> str:
    """Escape a name for a Plotly label or hover text, and shorten it to `longest` characters."""
    written = shortened(str(text), longest) if longest else str(text)
    return html.escape(written, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def file_name(*parts: str) -> str:
    """A download's name, without its suffix."""
    return re.sub(r"\W+", "-", " ".join(parts)).strip("-_")[:100].lower() or "jumpcredit"
