"""The routing graph of one kind of vehicle. Start at `network`.

It is built from `arcs` (access, times and turns) and `restrictions` (banned turns). `export`
converts it for OSMnx.
"""
