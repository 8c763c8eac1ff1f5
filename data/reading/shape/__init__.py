"""Step 3: where the table lies in a grid, and what each column holds."""
