"""The steps that `planner` takes, from an incident to a plan.

incident    who waits, the facilities and the fleet, checked and in queue order
network     the roads to use, and everything snapped to them
problem     the incident in the solvers' numbers, from roads or from a matrix
walking     the solvers' solution, with pick-up points if anyone may walk
output      that solution as timed and drawn trips, unserved people and totals

`comparison` runs every method on one incident, and `replan` plans again from a moment in a plan.
"""
