"""From an issuer to its row of figures."""
