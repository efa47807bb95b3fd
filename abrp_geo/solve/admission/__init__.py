"""The choice of who can be served, who stays together, and which facilities they may go to.

It comes first, so that every method serves the same people under the same rules. Nobody is given a
vehicle or a bed here: admission only makes sure that there is a way to give them one.

Start at `admit.py`. `ledger.py` grants wishes for beds in order, `groups.py` joins people into
groups, `parties.py` keeps those who belong together at one facility, and `pinning.py` says which.
`companions.py` deals with those who do not fit beside their person.
"""
