"""How sure are we?"""

from ui import page, state, widgets
from ui.panels.model_checks.sections import ModelChecks

snapshot = page.issuer_page("Model checks")
with widgets.row():
    checks = ModelChecks(snapshot, state.settings(), widgets.horizon(), widgets.lead_model())

page.tabs(
    "model checks tab",
    {
        "Jump assumption (kurtosis)": checks.kurtosis,
        "Margin of error": checks.band,
        "Days that move the PD most": checks.influential_days,
        "Fit to past returns": checks.returns,
        "Asset growth (drift)": checks.drift,
    },
)
