"""From the solvers' solution to a plan. Start at `timetable`.

`timetable` makes the trips and the list of the unserved, and `summary` their totals. `drawing` adds
shapes and directions, and `advice` warns of what the user could choose differently.
`admissions` times the waits at an intake. `compromises` and `crowding` give the other warnings.
"""
