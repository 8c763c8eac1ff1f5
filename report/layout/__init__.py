"""The pack's content set out on pages, for the PDF and the slides alike."""
