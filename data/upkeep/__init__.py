"""Keeps a book up to date, for the dashboard's button and the `update` command alike."""
