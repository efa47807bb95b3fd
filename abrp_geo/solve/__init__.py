"""The solvers: a `Problem` of travel times goes in, and timed routes come out.

Nothing here knows any geography. Start at `methods.py`, which admits people, runs a method and
times its routes.

- `admission` decides who can be served, and who stays together, before any method runs.
- `ordered.py` and `regroup.py` are two of the methods. `gr` is in `dispatch/golden_ratio.py`.
- `core` has the problem's types, the evaluator, the score, and what all methods share.
- `dispatch` builds plans in request order, one trip after another.
- `exact` finds optimal plans for one vehicle in request order, and for very small problems.
- `tsp` orders the stops of a single trip.
- `annealing` is the compiled search that `regroup` uses.
- `repair` searches from an earlier plan, for a re-plan.
- `siting` chooses pick-up points and shelters, for a standing plan.
"""
