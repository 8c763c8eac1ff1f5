"""A book of issuers, and the edits that an analyst makes to it."""
