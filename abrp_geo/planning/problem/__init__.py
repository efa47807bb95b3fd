"""An incident in the solvers' numbers. Start at `to_problem`.

`suitability` says which facilities may take whom. `on_matrix` gives the locations when the user
brings a matrix of travel times, as `network.on_roads` does for roads. `queues` converts the
intakes and the bays.
"""
