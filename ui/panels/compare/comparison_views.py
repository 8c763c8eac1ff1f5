"""The views of the Compare page, for the issuers that the analyst has chosen."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
import streamlit as st

from analysis.peers import MOST_GROUPS, Grouping, peer_medians
from analysis.ranking import live
from analysis.scoring.scores import curve_horizons, score
from analysis.wording import formats
from data.issuers.issuer import Issuer
from ui import navigation, page, state, tables, text, widgets
from ui.charts import base, comparison, curves, heat

_MOST_LINES = 14
_HEAT_HORIZONS = (0.5, 1, 2, 3, 5, 7, 10)
_PEERS: dict[str, Grouping] = {"Sector medians": "sector", "Rating medians": "rating"}


@dataclass(frozen=True)
class Comparison:
    """The whole book's `ranking`, and the chosen `issuers` under the `lead` model."""

    ranking: pd.DataFrame
    issuers: list[Issuer]
    horizon: float
    lead: str

    @property
    def names(self) -> list[str]:
        return [issuer.name for issuer in self.issuers]

    def flag_ended(self) -> None:
        ended = self.ranking[self.ranking["ended"] & self.ranking["issuer"].isin(self.names)]
        if names := formats.listing(f"{row.title} ({row.as_of})" for row in ended.itertuples()):
            st.warning(
                text.markdown(
                    f"Ended: {names}. The curves and the heat map show an ended history as it "
                    "stood on its last date. The scatter plot and peer lines leave it out."
                )
            )

    def overlaid(self) -> None:
        with widgets.row():
            log = _asks_for_log_scale()
            peers = widgets.switch("Peers", "peers", ["No peer line", *_PEERS])
            rates = widgets.remembered(st.toggle, "Historical default rates", "rates", False)
            self._name_the_model()
        issuers, book = self._issuers_to_draw(), state.book()
        scores = self._scores(issuers, curve_horizons(), (self.lead,))
        chart = curves.by_issuer(self._with_titles(scores))
        if peers in _PEERS:
            inputs = (book, issuers, _PEERS[peers], self.lead, curve_horizons())
            medians = widgets.kept(
                "peer medians",
                inputs,
                "Calibrating the peers",
                lambda progress: peer_medians(*inputs, progress),
                at_once=False,
            )
            curves.add_peer_lines(chart, medians)
            page.note(
                f"A peer line is the median of a chosen issuer's {_PEERS[peers]} group in the "
                "book. It needs two issuers whose histories have not ended, and the first "
                f"{MOST_GROUPS} groups are drawn."
            )
        if rates:
            curves.lay_rating_bands(chart, book.scale, scores, log)
        base.show(base.scale_probabilities(chart, log), "overlaid")
        self._failures_and_download(scores)

    def by_model(self) -> None:
        log = _asks_for_log_scale()
        scores = self._scores(self._issuers_to_draw(), curve_horizons(), state.settings().models)
        base.show(curves.side_by_side(self._with_titles(scores), log), "side by side")
        self._failures_and_download(scores)

    def heat_map(self) -> None:
        self._name_the_model()
        in_order = self.ranking["issuer"][self.ranking["issuer"].isin(self.names)].tolist()
        scores = self._scores(state.book().named(in_order), list(_HEAT_HORIZONS), (self.lead,))
        grid = scores.pivot(index="issuer", columns="horizon", values="pd").loc[in_order]
        titles = self._titles
        grid = grid.rename(index=lambda name: text.plotly(titles[name], 32), columns=formats.years)
        base.show(heat.heat_map(grid, "Horizon"), "heat map")
        self._failures_and_download(scores)

    def leverage(self) -> None:
        self._name_the_model()
        base.show(comparison.leverage_and_volatility(live(self.ranking), self.names), "leverage")

    def _name_the_model(self) -> None:
        st.caption(f"Under the {formats.model_label(self.lead)} model.", width="content")

    @property
    def _titles(self) -> dict[str, str]:
        return dict(zip(self.ranking["issuer"], self.ranking["title"], strict=True))

    def _with_titles(self, scores: pd.DataFrame) -> pd.DataFrame:
        return scores.assign(issuer=scores["issuer"].map(self._titles))

    def _issuers_to_draw(self) -> list[Issuer]:
        if len(self.issuers) > _MOST_LINES:
            st.caption(
                f"The first {_MOST_LINES} are drawn. The heat map shows all that are chosen."
            )
        return self.issuers[:_MOST_LINES]

    def _scores(
        self, issuers: list[Issuer], horizons: list[float], models: tuple[str, ...]
    ) -> pd.DataFrame:
        inputs = (issuers, replace(state.settings(), models=models), horizons)
        return widgets.kept(
            f"scores at {horizons}",
            inputs,
            "Calibrating each horizon",
            lambda progress: score(*inputs, progress=progress),
            at_once=False,
        )

    def _failures_and_download(self, scores: pd.DataFrame) -> None:
        page.failures(self._with_titles(scores), name_issuers=True)
        table = scores[["issuer", "model", "horizon", "pd"]]
        table = table.assign(model=table["model"].map(formats.model_label))
        tables.download(
            table.set_axis(["Issuer", "Model", "Horizon (years)", "PD"], axis=1), "curves"
        )


def views_of_the_chosen(
    ranking: pd.DataFrame, shown: pd.DataFrame, horizon: float, model: str
) -> dict[str, Callable[[], None]]:
    """Give the tabs that compare a few issuers. `shown` are the rows that pass the filter."""

    def show(view: Callable[[Comparison], None]) -> None:
        issuers = _choose(ranking, shown)
        if not issuers:
            st.info("Choose issuers to see them together.")
            return
        comparison = Comparison(ranking.assign(pd=ranking[f"pd_{model}"]), issuers, horizon, model)
        comparison.flag_ended()
        view(comparison)

    views = {
        "Term structures": Comparison.overlaid,
        "Curves by model": Comparison.by_model,
        "Heat map": Comparison.heat_map,
        "Leverage and volatility": Comparison.leverage,
    }
    return {name: partial(show, view) for name, view in views.items()}


def _choose(ranking: pd.DataFrame, shown: pd.DataFrame) -> list[Issuer]:
    riskiest = live(ranking)["issuer"][:5].tolist()
    with widgets.row():
        issuers = widgets.issuers("Issuers", "chosen", riskiest, label_visibility="collapsed")
        all_shown = shown["issuer"].tolist()
        st.button("Choose all shown", on_click=state.remember, args=("chosen", all_shown))
        if st.button("Take to the pack", disabled=not issuers):
            state.remember("chosen", [issuer.name for issuer in issuers])
            navigation.go_to("pack")
    return issuers


def _asks_for_log_scale() -> bool:
    return widgets.switch("Scale", "compare scale", ["Log", "Linear"]) == "Log"
