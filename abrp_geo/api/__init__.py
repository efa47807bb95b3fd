"""The public functions: one for each command. Start at `plans.plan`.

Each checks its `keywords` into `options`, has `reading` make an incident of its files, hands that
to `planner` or `forecast`, and wraps what comes back as one of `results`.
"""
