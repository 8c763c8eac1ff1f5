"""How sure are we?"""

from ui import page, state, widgets
from ui.panels.model_checks.sections import ModelChecks

snapshot = page.issuer_page("Model checks")
with widgets.row():
    checks = ModelChecks(snapshot, state.settings(), widgets.horizon(), widgets.lead_model())

page.tabs(
    "model checks tab",
    {
        "The kurtosis assumption": checks.kurtosis,
        "Sampling error": checks.band,
        "Influential days": checks.influential_days,
        "Fit to returns": checks.returns,
        "The real-world drift": checks.drift,
    },
)
