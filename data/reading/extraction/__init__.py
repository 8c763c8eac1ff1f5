"""Step 4: a table's columns become histories and details, issuer by issuer."""
