"""The steps between the inputs and a plan: they join the readers, the roads and the solvers."""
