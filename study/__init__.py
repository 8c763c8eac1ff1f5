"""Our study of real outcomes. `python run.py study` writes what data/reference/evidence ships."""
