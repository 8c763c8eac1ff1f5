"""Published tables that ship with the product."""
