"""The committee pack."""
