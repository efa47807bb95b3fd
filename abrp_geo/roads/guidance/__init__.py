"""The legs of a trip as a driver needs them. Start at `legs`.

`directions` writes the turn-by-turn steps, from the layout of `junctions` and the map's `signs`.
"""
