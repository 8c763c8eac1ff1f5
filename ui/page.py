"""The parts that most pages are made of."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd
import streamlit as st

from analysis.scoring.assessment import Assessment, assess
from analysis.wording import formats, narrative
from analysis.wording.explanations import chosen
from analysis.wording.grouping import grouped
from data.books import editing
from data.checks.finding import Finding
from data.issuers.issuer import Issuer
from data.issuers.ratings import rating_on
from data.issuers.snapshot import Snapshot
from data.notices import Kind, Notice
from data.settings import Settings

from . import navigation, state, text

_MOST_MESSAGES = 5
_NOTES = "notes of the page"


def header(
    title: str,
    issuers: Sequence[Issuer] = (),
    facts: Sequence[str] = (),
    simulated: bool | None = None,
) -> None:
    with st.container(gap="xxsmall"):
        st.title(text.markdown(title), anchor=False)
        if simulated is None:
            simulated = any(each.simulated for each in issuers)
        badge = ":orange-badge[Simulated data] " if simulated else ""
        if badge or facts:
            st.markdown(f"{badge}:gray[{text.markdown(' · '.join(filter(None, facts)))}]")


def setting_facts() -> list[str]:
    """Name the settings of the method that are not at their defaults, for a page's subtitle."""
    settings, defaults = state.settings(), Settings()
    facts = []
    if settings.measure != defaults.measure:
        facts.append(f"{settings.measure} measure")
    if settings.kurtosis != defaults.kurtosis:
        facts.append(f"{settings.kurtosis} kurtosis")
    if settings.maturity_clock != defaults.maturity_clock:
        facts.append(f"{settings.maturity_clock} maturity clock")
    if settings.term_structure != defaults.term_structure:
        facts.append(chosen(settings, "term_structure").name.lower())
    return facts


def note(*sentences: str) -> None:
    """Add plain text to the page's notes, which are folded together at its foot.

    A note explains a figure or its limits. A warning about an issuer's data is not a note: it
    stays in sight.
    """
    st.session_state[_NOTES].extend(sentence for sentence in sentences if sentence)


@contextmanager
def notes_at_the_foot() -> Iterator[None]:
    """Collect the notes of the page that runs inside, and then show each of them once."""
    st.session_state[_NOTES] = []
    yield
    if notes := dict.fromkeys(st.session_state[_NOTES]):
        bullets = "\n".join(f"- {text.markdown(each)}" for each in notes)
        st.expander("Notes on these figures").markdown(bullets)


def require_issuer(title: str) -> Issuer:
    issuer = state.issuer()
    if issuer is None:
        header(title)
        st.info("The book is empty.")
        navigation.link("issuers", "Add issuers")
        st.stop()
    return issuer


def issuer_page(title: str) -> Snapshot:
    """Head a page about the open issuer with its warnings, or stop with what it lacks."""
    issuer = require_issuer(title)
    assessment = assess(issuer, state.settings())
    snapshot = assessment.snapshot
    rating = rating_on(issuer, state.settings().as_of)
    facts = [
        issuer.name if issuer.name != issuer.title else "",
        issuer.sector,
        f"rated {rating.text}" if rating.is_given else "",
    ]
    facts += [f"as of {snapshot.as_of}" if snapshot else "", *setting_facts()]
    header(f"{title}: {issuer.title}", [issuer], facts)
    with st.container():
        if snapshot is None:
            st.error(text.markdown(assessment.message))
        findings(issuer, assessment.warnings)
        repairs(issuer)
    if snapshot is None:
        navigation.link("issuers", "Edit the issuer")
        st.stop()
    return snapshot


def findings(issuer: Issuer, found: Sequence[Notice], key: str = "") -> None:
    """Show warnings about an issuer, each with a button that repairs or dismisses it."""
    for position, notice in enumerate(found[:_MOST_MESSAGES]):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(text.markdown(notice))
            if isinstance(notice, Finding):
                repair = notice.repair
                st.button(
                    "Repair",
                    key=f"repair {key} {position} {issuer.name}",
                    help=text.markdown(repair.description),
                    on_click=state.change,
                    args=(editing.accept_repair(issuer.name, repair), f"Repair {issuer.name}"),
                )
            elif notice in issuer.notes:
                st.button(
                    "Dismiss",
                    key=f"dismiss {key} {position} {issuer.name}",
                    help="Once you have checked it. Undo on Issuers brings it back.",
                    on_click=state.change,
                    args=(
                        editing.dismiss_note(issuer.name, notice),
                        f"Dismiss a note on {issuer.name}",
                    ),
                )
    messages(st.warning, [str(each) for each in found[_MOST_MESSAGES:]])


def repairs(issuer: Issuer) -> None:
    for position, repair in enumerate(issuer.repairs):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(text.markdown(f"Repaired: {repair.description}."), width="content")
            st.button(
                "Undo repair",
                key=f"unrepair {position} {issuer.name}",
                type="tertiary",
                icon=":material/undo:",
                on_click=state.change,
                args=(
                    editing.withdraw_repair(issuer.name, repair),
                    f"Undo a repair of {issuer.name}",
                ),
            )


def answer(sentence: str) -> None:
    """Show the sentence that a page leads with."""
    st.markdown(text.markdown(sentence))


def key_figures(figures: Sequence[tuple[str, str, str]], tips: Sequence[str] = ()) -> None:
    """Show a row of cards. Each figure is a label, a value and a line to go beneath it."""
    columns = st.columns(len(figures), gap="xsmall")
    for position, (column, (label, value, detail)) in enumerate(zip(columns, figures, strict=True)):
        column.metric(
            text.markdown(label),
            text.markdown(value),
            delta_description=text.markdown(detail) or None,
            help=tips[position] if tips else None,
            border=True,
            height="stretch",
        )


def tabs(key: str, sections: Mapping[str, Callable[[], object]]) -> None:
    """Show a tab for each section. Only the function of the open tab is called."""
    drawn = st.tabs(list(sections), key=key, on_change="rerun")
    for tab, show in zip(drawn, sections.values(), strict=True):
        if tab.open:
            with tab:
                show()


def folded(label: str, show: Callable[[], object], key: str = "") -> None:
    """Show a folded section. `show` is called only while it is unfolded."""
    section = st.expander(label, key=key or f"unfold {label}", on_change="rerun")
    if section.open:
        with section:
            show()


def messages(alert: Callable[[str], object], sentences: Sequence[str]) -> None:
    """Show plain sentences in one alert, such as st.warning. A long list folds away."""
    lines = [text.markdown(sentence) for sentence in sentences]
    if lines:
        alert("  \n".join(lines[:_MOST_MESSAGES]))
    if rest := lines[_MOST_MESSAGES:]:
        st.expander(f"{len(rest):,} more").markdown("  \n".join(rest))


def notices(
    alert: Callable[[str], object], found: Sequence[Notice], word: Callable[[Notice], str] = str
) -> None:
    """Show notices about several issuers. If there are many, they are summed up by kind."""
    summaries, in_full = grouped(found)
    if lines := [*map(word, in_full), *summaries]:
        alert("  \n".join(map(text.markdown, lines)))
    if summaries:
        st.expander(f"All {len(found):,} warnings").dataframe(notice_table(found), hide_index=True)


def notice_table(found: Sequence[Notice]) -> pd.DataFrame:
    rows = [(each.subject, str(replace(each, subject="")), each.kind.title) for each in found]
    return pd.DataFrame(rows, columns=["Issuer or file", "Warning", "Kind"])


def failures(scores: pd.DataFrame, name_issuers: bool = False) -> None:
    """Say why some rows of a table of scores have no figure."""
    failed = scores["issuer"][scores["status"] != "ok"]
    reasons = []
    for issuer, rows in scores[scores["issuer"].isin(failed)].groupby("issuer", sort=False):
        subject = str(issuer) if name_issuers else ""
        for reason in narrative.failures(rows):
            reasons.append(Notice(Kind.MODEL_FAILURE, reason, subject=subject))
    with st.container():
        notices(st.info, reasons)


def notes_on(assessments: Sequence[Assessment]) -> None:
    """Show the warnings of the issuers that are compared with the open one."""
    titles = formats.titles(state.book().issuers)
    found = []
    for assessment in assessments:
        title = titles[assessment.issuer.name]
        found += [notice.about(title) for notice in assessment.notices]
    with st.container():
        notices(st.warning, found)
