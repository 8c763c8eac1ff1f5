"""What an issuer is: its history, its debt, and what a fit sees of them on a date."""
