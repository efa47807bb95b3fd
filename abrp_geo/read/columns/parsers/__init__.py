"""The parsers that the table of fields names. Start at `base`.

A parser is made for one column. It reads a cell, and also tells how well the column suits its role.
"""
