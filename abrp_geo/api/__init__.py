"""The Python twin of each command.

Each checks its `keywords` into `options`, has `reading` make an incident of its files, hands that
to `planner` or `forecast`, and wraps what comes back as a result.
"""
