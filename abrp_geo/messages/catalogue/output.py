"""Packs and other files that cannot be written."""
