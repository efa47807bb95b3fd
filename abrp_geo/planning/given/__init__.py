"""The user's own trips, which take the place of a method.

Start at `routes`, which turns them into a solution. `rules` names the rules that they break.
"""
