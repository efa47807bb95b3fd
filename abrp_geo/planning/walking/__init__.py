"""Plans in which people walk to pick-up points. Start at `walking_plans`.

`pick_up_points` moves the stops of finished trips, choosing among each trip's `candidate_stops`.
`first_points` guesses the points beforehand, for `regroup`.
"""
