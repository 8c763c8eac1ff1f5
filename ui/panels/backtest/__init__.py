"""The parts of the Backtest page."""
