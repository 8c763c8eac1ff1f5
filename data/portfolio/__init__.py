"""What the lender holds, and whose debt each position is."""
