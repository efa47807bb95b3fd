"""Files that cannot be opened, or whose format is in doubt."""
