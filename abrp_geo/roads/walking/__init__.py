"""Walking to pick-up points. Start at `footways`, the graph that people walk on.

`paths` reads the map's footpaths, and `points` lists the possible pick-up points. People find
one by `landmarks`, or by the `turns` of their walk.
"""
