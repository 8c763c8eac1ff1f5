"""The models against real defaults: forecasts made on past dates, and how they turned out."""
