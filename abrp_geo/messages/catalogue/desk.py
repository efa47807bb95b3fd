"""The desk's own refusals."""
