"""Solve again, starting from what an earlier plan has promised.

`choosing` is the door. It has `salvage` keep the old trips, `assigning` share them out, `placing`
fit the newcomers in and `polishing` take the real gains. Then it weighs that against a fresh plan.
"""
