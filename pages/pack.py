"""What goes to the committee?"""

from collections.abc import Sequence

import streamlit as st

from analysis.progress import part_of
from analysis.wording import formats
from data.books import editing
from data.issuers.issuer import Issuer
from report import FORMATS, build_pack, write_pack
from ui import evidence, page, state, text, widgets

_COMMENTS_AT_ONCE = 4
_SCORING_SHARE = 0.55
_SECONDS_AN_ISSUER = 0.4  # measured on two cores, with four models
# Typing reaches the server only when the field is left, so a click straight from it would
# download the pack without that change.
_NO_DOWNLOAD_WHILE_TYPING = """<style>
body:has(:is(textarea, input:not([role=combobox]), [role=spinbutton]):focus)
.st-key-pack-files button { pointer-events: none; opacity: 0.4; }
</style>"""


def comment_box(issuer: Issuer) -> None:
    widgets.bound(
        st.text_area,
        text.markdown(f"Comment on {issuer.title}"),
        key=f"pack comment {issuer.name}",
        current=issuer.comment,
        save=lambda new: state.change_issuer(
            issuer.name, f"Comment on {issuer.title}", comment=new
        ),
        placeholder="Your view, for this issuer's page. It is saved with the book.",
    )


def comments(issuers: Sequence[Issuer]) -> None:
    boxes, pages = st.container(), -(-len(issuers) // _COMMENTS_AT_ONCE)
    start = _COMMENTS_AT_ONCE * (st.pagination(pages) - 1) if pages > 1 else 0
    shown = issuers[start : start + _COMMENTS_AT_ONCE]
    for column, issuer in zip(boxes.columns(len(shown)), shown, strict=True):
        with column:
            comment_box(issuer)


open_issuer = page.require_issuer("Committee pack")
book, settings = state.book(), state.settings()
heading = st.container()
with widgets.row():
    issuers = widgets.issuers("Issuers", "chosen", [open_issuer.name], placeholder="Choose issuers")
    st.button("Whole book", on_click=state.remember, args=("chosen", book.names))
with widgets.row():
    widgets.bound(
        st.text_input,
        "Title",
        key="pack title",
        current=book.pack_title,
        save=lambda title: state.change(editing.set_book(pack_title=title)),
    )
    horizon, lead, scenario = widgets.horizon(), widgets.lead(), widgets.scenario()
with heading:
    dated = f"as of {settings.as_of}" if settings.as_of else ""
    page.header("Committee pack", issuers, [dated, *page.setting_facts()])
    page.answer(
        f"A summary, {formats.count(len(issuers), 'issuer page')}, the evidence and the "
        "assumptions, under "
        f"{formats.listing(map(formats.model_label, settings.models))}. "
        "The sidebar sets the models."
        if issuers
        else "Choose the issuers to discuss."
    )
if not issuers:
    st.stop()
comments(issuers)
evidence.require_lead_at(lead, horizon)

# The whole book, so that no change to it can leave an old pack on offer.
names = [issuer.name for issuer in issuers]
choices = (book, names, horizon, lead)
if minutes := round(len(issuers) * _SECONDS_AN_ISSUER / 60):
    st.info(
        f"A pack of {len(issuers):,} issuers takes about {formats.count(minutes, 'minute')} on two "
        "cores. Changing anything or leaving the page stops it. For the ranking alone, download "
        "it on Compare."
    )
actions = widgets.row()
if actions.button("Make the pack", type="primary"):
    # A book that is downloaded now makes this pack again, even where these were only defaults.
    for key, choice in {"chosen": names, "horizon": horizon, "lead": lead}.items():
        state.remember(key, choice)
    with widgets.progress("Making the pack", at_once=True) as progress:
        scoring, writing = (
            part_of(progress, 0, _SCORING_SHARE),
            part_of(progress, _SCORING_SHARE, 1),
        )
        pack = build_pack(
            book, names, horizon=horizon, lead=lead, scenario=scenario, progress=scoring
        )
        files = {
            suffix: write_pack(
                pack, suffix, part_of(writing, n / len(FORMATS), (n + 1) / len(FORMATS))
            )
            for n, suffix in enumerate(FORMATS)
        }
    st.session_state["pack"] = choices, files, pack.fingerprint

made_for, files, fingerprint = st.session_state.get("pack", (None, {}, ""))
if made_for == choices:
    with actions.container(horizontal=True, vertical_alignment="center", key="pack-files"):
        name = text.file_name(book.pack_title, str(settings.as_of or ""))
        for suffix, content in files.items():
            label, media_type, _ = FORMATS[suffix]
            st.download_button(
                label,
                content,
                f"{name}.{suffix}",
                media_type,
                on_click="ignore",
                icon=":material/download:",
            )
        st.caption(f"Fingerprint {fingerprint}")
    st.html(_NO_DOWNLOAD_WHILE_TYPING)
elif files:
    st.caption("Something has changed since the last pack. Make it again to download it.")
