"""Step 2: what the text of a cell means."""
