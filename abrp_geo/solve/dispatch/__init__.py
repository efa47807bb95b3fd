"""Plans in request order, built one trip after another.

Start at `dispatcher.py`, which has the loop. `queues.py` records who is still waiting,
`next_vehicle.py` says which vehicle leaves next, and `departure.py` whom it could take. A sizer
then decides how many of them it does take. That of `gr` is in `golden_ratio.py`. That of `ordered`
follows the cuts found by `beam.py`, which gets its figures from `drive_estimates.py` and
`loss_estimates.py`. `sent_trips.py` follows the trips through any queues for bays or admission.
`idle_vehicles.py` finds the trips that should leave some of their people to an idle vehicle.
"""
