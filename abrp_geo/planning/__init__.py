"""The steps that `planner` takes, from an incident to a plan.

incident    who waits, the facilities and the fleet, checked and in queue order
zoning      the order times and deadlines of the places where they wait
network     the roads to use, and everything snapped to them
problem     the incident in the solvers' numbers, from roads or from a matrix
solving     the solvers' solution, with `walking` to pick-up points, and clear of `later_closures`
given       or else the user's own trips as a solution, and the rules that they break
output      that solution as timed and drawn trips, unserved people and totals

`comparison` runs every method on one incident, and `replan` plans again from a moment in a plan.
"""
