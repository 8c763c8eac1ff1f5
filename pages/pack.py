"""What goes to the committee?"""

from dataclasses import replace
from datetime import date

import streamlit as st

from analysis.progress import part_of
from analysis.wording import formats
from data.books import editing
from data.errors import InputError
from report import FORMATS, build_pack
from report.content.provenance import TRIAL
from report.options import chosen_options
from ui import page, state, text, widgets
from ui.lead import box as lead_box
from ui.panels import agenda_panel, pack_panel, watch_panel

_SCORING_SHARE = 0.55
_SECONDS_AN_ISSUER = 0.4  # measured on two cores, with four models
# Typing reaches the server only when the field is left, so a click straight from it would
# download the pack without that change.
_NO_DOWNLOAD_WHILE_TYPING = """<style>
body:has(:is(textarea, input:not([role=combobox]), [role=spinbutton]):focus)
.st-key-pack-files button { pointer-events: none; opacity: 0.4; }
</style>"""

page.require_issuer("Committee pack")
book, settings = state.book(), state.settings()
heading, actions, about_the_files = st.container(), widgets.row(), st.container()
# A closed popover would miss the values that its widgets are sent, and then show their defaults.
choices_box = st.expander("Pack settings", type="compact")
body = st.container()
with choices_box, widgets.row():
    widgets.bound(
        st.text_input,
        "Title",
        key="pack title",
        current=book.pack_title,
        save=lambda title: state.change(editing.set_book(pack_title=title)),
    )
    horizon = widgets.horizon()
    lead, scenario = lead_box(horizon), widgets.scenario()
with choices_box, (second_row := widgets.row()):
    since = watch_panel.since(settings.as_of) if settings.as_of else None
with heading:
    facts = [f"agenda as of {settings.as_of}", f"changes since {since}"] if since else []
    page.header("Committee pack", book.issuers, [*facts, *page.setting_facts()])

options = replace(chosen_options(book, state.view()), since=since)
try:
    agenda = pack_panel.agenda(options)
except InputError as error:
    st.error(text.markdown(f"{error} The exposures are on the Portfolio page."))
    st.stop()
with second_row:
    proposed = widgets.remembered(
        st.toggle,
        f"Proposed pages ({len(agenda.proposed)})",
        "agenda",
        True,
        help="For the most pressing issuers on the watchlist or under rating pressure, downgrades, "
        "the largest shares of the expected shortfall, and limit breaches. Without them, only the "
        "issuers that you add are ranked.",
    )
with widgets.row():
    added = widgets.issuers("Add issuers to the agenda", "chosen", [], placeholder="Choose issuers")
    st.button("Whole book", on_click=state.remember, args=("chosen", book.names))
names = [issuer.name for issuer in added]
with_pages = list(dict.fromkeys([*agenda.proposed, *names])) if proposed else names
issuers = book.named(with_pages)
with body:
    agenda_panel.summary(agenda)
    agenda_panel.items(agenda, with_pages)
if not (proposed or names):
    about_the_files.info("To make a pack, add issuers below or turn on the proposed pages.")
    st.stop()

# All that the pack rests on, so that no change can leave an old one on offer.
meeting = agenda.watchlist.meeting
choices = (replace(book, packs=()), meeting, options, proposed, names, horizon, lead)
if minutes := round(len(issuers) * _SECONDS_AN_ISSUER / 60):
    about_the_files.info(
        f"A pack of {len(issuers):,} issuers takes about {formats.count(minutes, 'minute')} on two "
        "cores. Changing anything or leaving the page stops it. For the ranking alone, download "
        "it on Compare."
    )
title = f"{TRIAL}: {book.pack_title}" if state.store().is_on_trial else book.pack_title
if actions.button("Make the pack", type="primary"):
    # A book that is downloaded now makes this pack again, even where these were only defaults.
    state.remember("agenda", proposed)
    state.remember("horizon", horizon)
    state.remember("lead", state.view().get("lead", lead))
    with about_the_files, widgets.progress("Making the pack", at_once=True) as progress:
        pack = build_pack(
            replace(book, pack_title=title),
            names,
            horizon=horizon,
            lead=lead,
            scenario=scenario,
            progress=part_of(progress, 0, _SCORING_SHARE),
            proposed=proposed,
            agenda=agenda,
            changes=state.store().changes(),
        )
        files = pack_panel.in_every_format(pack, part_of(progress, _SCORING_SHARE, 1))
    st.session_state["pack"] = choices, files, pack.fingerprint
    if settings.as_of and state.store().can_edit:
        state.change(editing.remember_pack(pack.agenda.to_remember(pack.fingerprint, date.today())))
        state.show_problem()

made_for, files, fingerprint = st.session_state.get("pack", (None, {}, ""))
if made_for == choices:
    with actions.container(horizontal=True, vertical_alignment="center", key="pack-files"):
        name = text.file_name(title, str(settings.as_of or ""))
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
    actions.caption("Something has changed since the last pack. Make it again to download it.")
else:
    actions.caption(pack_panel.contents(agenda, issuers))
with about_the_files:
    pack_panel.last_meeting(agenda)
pack_panel.remembered()
