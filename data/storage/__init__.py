"""Books on disk: as one file to hand on, and as a folder that is saved on every change."""
