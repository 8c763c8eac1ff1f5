"""The parts of the Term structure page."""
