"""A standing plan for a city. Start at `steps`, which has the order of the others.

homes           the people of a population's cells, spread over their streets
sites           the pick-up points, and who walks to each
gathering       those people as the requests of a plan
shelters        the facilities that open
fleets          the smallest fleet whose routed plan is in time
critical_roads  what the loss of a road would cost, for those that `suspects` picks out
"""
