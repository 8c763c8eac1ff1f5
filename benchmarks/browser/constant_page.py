"""The yardstick for a redraw: the same figure from constants, behind the same input."""

import json
import os
from pathlib import Path

import streamlit as st

st.set_page_config(layout="wide")
debt = float(st.sidebar.text_input("Debt", "0"))
st.title("Constants")
figures = json.loads((Path(os.environ["JUMPCREDIT_DATA"]) / "figures.json").read_text())
st.plotly_chart(figures[int(debt) % 2], key="chart")
