"""Whom a committee must discuss, and what has changed."""
