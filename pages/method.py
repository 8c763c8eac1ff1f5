"""What do the models assume, and do we get the paper's numbers?"""

import streamlit as st

from analysis.wording.explanations import LIMITS, SETTINGS
from engine import MODELS
from ui import page
from ui.panels.method import replication_panel

page.header("Method", facts=["Aguilar, Pesci and James (2021), arXiv 2102.06299"])
st.markdown(
    "Shareholders keep what is left after the debt is paid, so equity is a call option on the "
    "firm's assets. The history of the market cap then reveals what the assets are worth and how "
    "they move. The default probability (PD) is the chance that they end below the debt."
)
models, fitting, limits, paper = st.tabs(
    ["Models", "Calibration and settings", "Limitations", "Against the paper"],
    key="method tab",
    on_change="rerun",
)

with models:
    st.markdown(
        "Assets $V$ grow at the rate $r$ and take a random log shock $X_t$. The adjustment "
        r"$\omega$ keeps their average growth at $r$. With a debt of $K$, the log distance to "
        "default is $k$."
    )
    st.latex(
        r"V_t = V e^{(r + \omega)t + X_t}, \qquad k = \ln\frac{V}{K} + (r + \omega)t, \qquad "
        r"\mathrm{PD} = P(X_t < -k)"
    )
    st.markdown(
        r"Equity is $E = V\Delta - Ke^{-rt}(1 - \mathrm{PD})$, where $\Delta$ is the chance of "
        "survival when each outcome is weighted by its asset value. The debt is worth $V - E$, "
        r"and its spread is $-\ln\big((V - E)/Ke^{-rt}\big)/t$. The models differ only in the "
        "distribution of $X_t$."
    )
    for model in MODELS.values():
        with st.container(border=True):
            words, formulas = st.columns([2, 3], gap="medium")
            words.subheader(model.label, anchor=False)
            words.markdown(model.summary)
            words.caption(
                " · ".join(f"{each.symbol}: {each.meaning}" for each in model.parameters())
            )
            formulas.markdown("\n\n".join(f"${formula}$" for formula in model.formulas))

with fitting:
    st.markdown(
        """
1. Take the last 252 market caps, or 504 for a real-world PD.
2. Set the parameters from the variance and kurtosis of its log returns.
3. On every date, find the asset value at which the model's equity equals the market cap.
4. Set the parameters again from the returns of those assets.
5. Repeat steps 3 and 4 until no parameter changes by a millionth of itself.

A real-world PD replaces $r$ by the assets' drift, which is their mean yearly log return minus
$E[X_1] + \\omega$. Spreads and recoveries stay risk-neutral. In each setting below, the first
choice is the default and reproduces the paper.
"""
    )
    for position, setting in enumerate(SETTINGS.values()):
        if position % 2 == 0:
            pair = st.columns(2)
        with pair[position % 2].container(border=True, height="stretch"):
            st.subheader(setting.title, anchor=False)
            st.markdown(setting.help)

with limits:
    st.markdown("\n\n".join(f"**{title}.** {detail}" for title, detail in LIMITS))

if paper.open:
    with paper:
        replication_panel.show()
