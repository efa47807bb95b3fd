"""The road map, which is the same for every vehicle. Start at `roadmap`.

`build` makes one from an `extract`, after `mending` its ways, and `cache` keeps it on disk.
`closures` cuts it, after `tracing` the road of any that gives only its ends. `background` and
`driving_side` are derived from it.
"""
