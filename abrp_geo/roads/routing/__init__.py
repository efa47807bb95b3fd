"""Positions on a network, and the times and paths between them. Start at `snapping`.

`snapping` finds where a vehicle stops for a position, and `obstacles` why it cannot.
`vehicle_positions` locates a vehicle that is under way, and `travel_times` links the spots found.
"""
