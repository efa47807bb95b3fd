"""What has happened in an incident, and what is only assumed. Nothing here reads files or roads.

state       what is known: a plan with its events
folding     `fold` adds events to a state
projection  `assume` takes the rest to have gone to plan, and says where everyone is
snapshot    a state as a plan, for writing out between two revisions
told        what callers and drivers were last told

An `itinerary` is a vehicle's stops and arrivals in a row. Reports of `pick_ups` and `arrivals`
change it, through `sightings`, `retiming` and `trip_ends`.
The `ledger` moves `parts` of requests along it. `follow_ups` counts who did not answer or refused.
"""
