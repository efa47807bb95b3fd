"""Finds the role of each column of a table, and reads its cells.

Start at `fields`, the table of what each kind of file can hold. `scoring` weighs one column for one
field, `matcher` gives out the roles by those scores, and `advice` words what stays in doubt.
`records` then reads the rows, with the parsers of `parsers`, `word_parsers`, `status`, `walks` and
`street_values`.

`positions`, `addresses` and, for closures, `effects` read what takes several columns. `call_times`,
`deadlines` and `ready_times` put times on the incident's clock, with the help of `moments` and
`call_days`. `hxl` reads a row of hashtags, `selection` applies `--where`, and `meanings` checks
`--value`.
"""
