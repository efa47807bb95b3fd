"""The public functions: one for each command. Start at `plans.plan`.

Each checks its `keywords` into `options`, has `reading` make an incident of its files, hands that
to `planner`, the re-plan, `forecast` or `standing`, and wraps what comes back as one of `results`.
"""
