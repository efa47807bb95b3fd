"""Reads users' files and data frames into model types. Input is checked here, once.

Start in `subjects`, which has a reader for each kind of input. A reader calls `files.read_table`,
which opens any of the `formats` as a `table.Table`. `columns` then finds the role of each column,
such as "lat" or "people", by the words in `vocabulary`. `values` parses single cells.
"""
