"""The steps by which the rows of a file of holdings become positions."""
