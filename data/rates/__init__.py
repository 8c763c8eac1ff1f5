"""Risk-free curves: what one is, which one an issuer gets, and how files become them."""
