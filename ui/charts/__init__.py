"""Plotly figures. They take their fonts and grid colours from the light or dark theme."""
