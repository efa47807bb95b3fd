"""One reader for each kind of input: requests, facilities, vehicles, closures, reports and more.

Start at `requests`. For the first four, `list_…` returns every row with its status, as a re-plan
needs, and `read_…` returns only what is in force. For closures, `feeds` reads WZDx, Open511 and
Waze, `closure_times` reads a table's times, and `periods` decides which rows apply to the plan.
"""
