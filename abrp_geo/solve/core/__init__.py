"""What all the methods share.

Start at `problem.py`, which defines the input and the routes, and what fits and suits a vehicle.
`cargo.py` adds people up, and `schedule.py` gives one route its times. `traffic.py` times a whole
fleet, with its queues for bays and for a facility's `intake.py`. `score.py` says which of two plans
is better, by the `aims.py` and the `losses.py` of satisfaction.

`claims.py` has the rule for scarce vehicles, `beds.py` checks that everyone can be housed,
`limits.py` bounds what a search may trade away, and `budget.py` says when it must stop. The other
modules derive one problem from another, fetch travel times, or set up CP-SAT.
"""
