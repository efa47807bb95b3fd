"""A matrix in, trips out. Nothing here knows any geography."""
