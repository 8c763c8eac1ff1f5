"""How far a figure can be trusted, and what it rests on."""
