"""Step 2: where the table lies in a grid."""
