"""The parts of the Issuers page."""
