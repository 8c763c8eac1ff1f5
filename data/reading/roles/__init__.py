"""Step 3: a role for each column, or the reason why it has none."""
