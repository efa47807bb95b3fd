"""Optimal plans and lower bounds for two special cases.

`cut_graph.py` solves `ordered` for one vehicle and one facility, on the travel times that
`window_times.py` fetches. `subsets.py` solves `regroup` for up to a dozen pickups.
`support.py` lets each refuse a problem with a feature that it does not know.
"""
