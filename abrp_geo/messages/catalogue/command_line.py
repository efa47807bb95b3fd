"""Flags and arguments that only the command line and Python have. The desk never shows these."""
