"""Parsers for one cell at a time. Each returns None for what it cannot read.

Start at `cells`, for numbers and words. `times` reads dates and times, `coordinates` reads
positions and shapes, and `links` finds the position in a map link. `option_times` settles the day
of `--start` and `--at`.
"""
