"""From issuers to the tables that the pages, the command line and the pack all show."""
