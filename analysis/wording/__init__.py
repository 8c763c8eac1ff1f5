"""How figures read. The pages, the commands and the pack share this, so they agree."""
