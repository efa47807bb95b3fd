"""News that cannot be taken as given, and what a revision has changed."""
