"""Step 4: columns with roles become histories, details or curves."""
