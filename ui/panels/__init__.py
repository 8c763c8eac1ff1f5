"""The larger parts of pages. Each draws itself, and saves its own changes."""
