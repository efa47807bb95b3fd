"""Options and arguments that cannot be used."""
