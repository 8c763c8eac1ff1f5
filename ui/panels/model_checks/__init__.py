"""The parts of the Model checks page."""
