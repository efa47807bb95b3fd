"""Finds the role of each column of a table, and reads the columns that need care.

Start at `headers`, which matches columns to roles by name. `hxl`, `guessing`, `status` and
`addresses` find the roles that a name does not settle. `positions`, `call_times`, `deadlines`,
`walks` and `records` read the cells, and `selection` applies `--where`.
"""
