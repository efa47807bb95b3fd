"""The Python twin of each command, apart from `plan`, which is in `planner`."""
