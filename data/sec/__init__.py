"""Debt and share counts from SEC filings, as they were known at the time. See docs/sec.md."""
