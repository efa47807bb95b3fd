"""What all the methods share.

Start at `problem.py`, which defines the input and the routes. `schedule.py` gives routes their
times, and `cost.py` says which of two plans is better. `beds.py` checks that everyone can be
housed, `limits.py` bounds what a search may trade away, and `budget.py` says when it must stop. The
other modules derive one problem from another, fetch travel times, or set up CP-SAT.
"""
