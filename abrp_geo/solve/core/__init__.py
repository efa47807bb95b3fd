"""What all the methods share.

Start at `problem.py`, which defines the input and the routes, and what fits and suits a vehicle.
`cargo.py` adds people up, `schedule.py` gives routes their times, and `score.py` says which of two
plans is better. `claims.py` has the rule for scarce vehicles, `beds.py` checks that everyone can be
housed, `limits.py` bounds what a search may trade away, and `budget.py` says when it must stop. The
other modules derive one problem from another, fetch travel times, or set up CP-SAT.
"""
