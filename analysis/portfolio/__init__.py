"""From positions to borrowers, their PDs, and what the portfolio can lose."""
