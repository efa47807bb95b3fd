"""Where to put things: the pick-up points that cover people, and the shelters to open.

`cover` and `shelters` make the choices, with OR-Tools. Like all of `solve`, they see only matrices.
`short_walks` then moves the points to where people walk least.
"""
