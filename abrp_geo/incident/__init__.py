"""What has happened in an incident, and what is only assumed. Nothing here reads files or roads.

state       what is known: a plan with its events. `fold` adds more of them.
itinerary   a vehicle's stops and arrivals in a row, and how to re-time them
reports     what a report does to the itineraries, or why it cannot be true
projection  `assume` takes the rest to have gone to plan, and says where everyone is
told        what callers and drivers were last told
"""
