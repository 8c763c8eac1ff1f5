"""The pack as a PDF."""
