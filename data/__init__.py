"""Issuers and books: reading, checking and keeping them."""
