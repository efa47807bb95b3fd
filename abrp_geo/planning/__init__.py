"""The steps that `planner` takes, in this order:

incident       who waits, the facilities and the fleet, in queue order
addressing     positions for those of them that have only an address
road_source    which road file or download to use
usable_roads   what each kind of vehicle may drive on, given the closures
on_roads       every request, facility and vehicle snapped to those roads
on_matrix      the same for a matrix of travel times, with no roads
to_problem     the incident in the solvers' numbers, with the `suitability` of facilities
walking_plans  their solution with `pick_up_points`, if anyone may walk
timetable      their solution as trips and unserved people, with a `summary`
drawing        each trip's shape and directions

`comparing` runs every method on one incident. `revising` plans again, with `under_way` for the
vehicles that are out on the roads.
"""
