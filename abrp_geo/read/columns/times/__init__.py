"""Reads whole columns of times, and puts them on the incident's clock.

There is a reader each for `call_times`, `deadlines`, `ready_times`, `hours` and `report_times`.
`moments` holds what they share, and `call_days` chooses the day of a call that gives none.
"""
