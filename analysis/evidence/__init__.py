"""What a score has meant: default rates, ratings and CDS spreads of issuers that had it."""
