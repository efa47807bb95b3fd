"""Tours: the order in which a single trip visits its stops.

Start at `stop_order.py`, which turns a trip into a travelling salesman problem. `tours.py` solves
that with OR-Tools, `quick_tour.py` solves it roughly, and `bounds.py` gives lower bounds.
`covering_tour.py` also chooses where to stop, for people who can walk to a pick-up point.
"""
