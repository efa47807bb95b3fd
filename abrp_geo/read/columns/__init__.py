"""Finds the role of each column of a table, and reads its cells.

Start at `fields`, the table of what each kind of file can hold. `scoring` weighs one column for one
field, `matcher` gives out the roles by those scores, and `advice` words what stays in doubt.
`records` then reads the rows, with the fields' `parsers`.

`positions`, `addresses` and `times` read what takes several columns, or a whole one. `hxl` reads a
row of hashtags, `selection` applies `--where`, and `meanings` checks `--value`. `edits` applies the
changes that were made to rows at the desk.
"""
