"""Warnings about an issuer's data. A jump model reads an error as a jump, so each matters."""
