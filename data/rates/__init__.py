"""Risk-free curves: what one is, and which one an issuer gets."""
