"""Closures that begin during the plan.

The methods plan on the roads as they are now. `safe_trips` then drives their trips by the clock,
and takes off whoever a closure leaves no time for. If that is anyone, `urgency` has the method try
again with those people first. `limits` says by when each must be aboard.
"""
