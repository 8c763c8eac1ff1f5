"""What was read from files, brought into a book."""
