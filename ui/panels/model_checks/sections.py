"""The sections of the Model checks page. Each leads with what it found."""

from dataclasses import dataclass, replace

import pandas as pd
import streamlit as st

from analysis.evidence.wording import KURTOSIS_FINDING
from analysis.model_checks.drift import drift_effect
from analysis.model_checks.influential_days import influential_days
from analysis.model_checks.kurtosis import kurtosis_effect, scores_by_kurtosis
from analysis.model_checks.return_fit import ReturnCheck
from analysis.scoring import sampling_band
from analysis.scoring.assessment import assess
from analysis.scoring.scores import curve_horizons, fits_at, score
from analysis.wording import formats
from analysis.wording.explanations import SETTINGS
from data.issuers.snapshot import Snapshot
from data.settings import Settings
from ui import page, state, tables, text, widgets
from ui.charts import base, curves, diagnostics
from ui.panels.term_structure import score_tables

_SPANS = {"One row": 1, "Five rows": 5}
_SPAN_LABELS = {"One row": "Each price move", "Five rows": "Five moves together"}


@dataclass(frozen=True)
class ModelChecks:
    snapshot: Snapshot
    settings: Settings
    horizon: float
    lead: str

    @property
    def _subject(self) -> str:
        return f"{formats.model_label(self.lead)}'s {formats.tenor(self.horizon)} PD"

    def _name(self, table: str) -> str:
        return f"{self.snapshot.issuer.name} {table}"

    def kurtosis(self) -> None:
        effect = kurtosis_effect(self.snapshot, self.settings, self.lead, self.horizon)
        page.answer(effect.sentence)
        page.note("Kurtosis measures how often very large moves happen.", KURTOSIS_FINDING)
        for choice in SETTINGS["kurtosis"].choices.values():
            page.note(f"{choice.name}: {formats.lowered(choice.meaning)}")
        scores = scores_by_kurtosis(self.snapshot, self.settings, self.horizon)
        title = f"{formats.tenor(self.horizon)} default probability"
        base.show(diagnostics.by_kurtosis(scores, title), "kurtosis")
        has_no_jumps = scores["status"] == "thin_tails"
        if has_no_jumps.any():
            page.note("Returns with a kurtosis of 3 or less show no jumps, so only Merton fits.")
        page.failures(scores[~has_no_jumps])
        table = scores[["kurtosis", "model", "pd"]].assign(
            model=scores["model"].map(formats.model_label)
        )
        tables.download(table.set_axis(["Kurtosis", "Model", "PD"], axis=1), self._name("kurtosis"))

    def band(self) -> None:
        issuer, horizons = self.snapshot.issuer, curve_horizons(max(10, self.horizon), self.horizon)
        with widgets.progress("Resampling") as progress:
            scores = score([issuer], self.settings, horizons, band=True, progress=progress)
        leading = scores[scores["model"] == self.lead]
        row = leading[leading["horizon"] == self.horizon].iloc[0]
        if pd.notna(row["pd_low"]):
            page.answer(
                f"{self._subject} of {formats.percent(row['pd'])} has a 90% band from "
                f"{formats.percent(row['pd_low'])} to {formats.percent(row['pd_high'])}."
            )
            page.note(sampling_band.CAVEAT)
        else:
            page.answer(row["message"])
        base.show(base.scale_probabilities(curves.by_model(leading, 300), log=False), "band")
        score_tables.by_horizon(scores, self._name("bands"))

    def influential_days(self) -> None:
        days = influential_days(self.snapshot, self.settings, self.horizon, self.lead)
        if days.empty:
            st.info("This needs a fit, and a history long enough to leave a day out.")
            return
        with_every_day = score([self.snapshot.issuer], self.settings, [self.horizon])
        scores = with_every_day.set_index("model")["pd"]
        top = days.iloc[0]
        outcome = (
            "has no fit"
            if pd.isna(top[self.lead])
            else f"would be {formats.percent(top[self.lead])}"
        )
        page.answer(
            f"Without {top['date']}, when the market cap moved by {formats.shock(top['move'], 1)}, "
            f"{self._subject} of {formats.percent(scores[self.lead])} {outcome}."
        )
        days["date"] = [f"Without {day}" for day in days["date"]]
        table = pd.concat([pd.DataFrame([{"date": "Every day", **scores}]), days])[days.columns]
        labels = [formats.model_label(key) for key in self.settings.models]
        write = {
            "Market cap move": lambda move: formats.shock(move, 1),
            **dict.fromkeys(labels, formats.percent),
        }
        table.columns = ["Window", "Market cap move", *labels]
        tables.show(
            table.reset_index(drop=True),
            self._name("influential days"),
            write,
            columns={"Window": {"label": "Days used"}},
        )

    def returns(self) -> None:
        finding = st.container()
        chosen = widgets.switch(
            "Returns", "return span", list(_SPANS), format_func=_SPAN_LABELS.get
        )
        span = _SPANS[chosen]
        fits = fits_at(self.snapshot, self.settings, self.horizon)
        checks = {key: ReturnCheck(fit, span) for key, fit in fits.items() if fit.converged}
        if self.lead not in checks:
            st.info(text.markdown(fits[self.lead].message))
            return
        with finding:
            page.answer(self._verdict(checks))
        base.show(diagnostics.tails(checks, self.lead), "tails")
        table = pd.DataFrame(
            {
                "Model": formats.model_label(key),
                "Fit": "Poor" if check.is_poor else "Not rejected",
                "Largest gap": check.largest_gap,
                "Chance of the worst fall": check.chance_of_the_worst,
                "Observed skewness": check.observed_skewness,
                "Implied skewness": check.implied_skewness,
            }
            for key, check in checks.items()
        )
        write: tables.Formats = {
            "Largest gap": formats.share,
            "Chance of the worst fall": formats.percent,
            **dict.fromkeys(table.columns[-2:], formats.number),
        }
        tips = {
            "Fit": "Poor if the gap or the worst fall has under a 1% chance.",
            "Largest gap": "Between the observed distribution and the model's, over the same span.",
            "Chance of the worst fall": "That the model has so large a fall in the window.",
        }
        columns = {name: {"help": tip} for name, tip in tips.items()}
        columns["Largest gap"]["label"] = "Largest gap from observed"
        columns["Implied skewness"] = {"label": "Model's skewness"}
        tables.show(table, self._name("returns"), write, columns=columns)

    def _verdict(self, checks: dict[str, ReturnCheck]) -> str:
        poor = [key for key, check in checks.items() if check.is_poor]
        lead = checks[self.lead]
        verdict = "No model is rejected by the observed returns."
        if poor:
            verdict = f"The fit is poor for {formats.listing(map(formats.model_label, poor))}."
        if self.settings.kurtosis != "scaled" and any(
            checks[key].fit.model_type.has_jumps for key in poor
        ):
            verdict += (
                " Under this kurtosis setting a jump model is shaped for a year, and its single "
                "days are far more extreme than observed ones."
            )
        return (
            f"{verdict} Observed skewness is {formats.number(lead.observed_skewness)}, where "
            f"{formats.model_label(self.lead)} implies {formats.number(lead.implied_skewness)}."
        )

    def drift(self) -> None:
        issuer, real_world = self.snapshot.issuer, replace(self.settings, measure="real-world")
        snapshot = assess(issuer, real_world).snapshot
        effect = snapshot and drift_effect(snapshot, real_world, self.lead, self.horizon)
        if effect:
            show = st.warning if effect.drives_the_result else st.markdown
            show(text.markdown(effect.sentence))
        else:
            st.info(f"{formats.model_label(self.lead)} has no fit on the real-world window.")
        if not self.settings.real_world:
            st.caption("The drift is the assets' yearly growth. Only real-world PDs use it.")
        widgets.number(
            "Your own drift (% a year)",
            key=f"drift of {issuer.name}",
            current=None if issuer.drift is None else round(100.0 * issuer.drift, 10),
            save=lambda percent: state.change_issuer(
                issuer.name,
                f"Set the drift of {issuer.name}",
                drift=None if percent is None else percent / 100,
            ),
            placeholder="Estimated",
            width=220,
        )
