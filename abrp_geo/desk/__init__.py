"""The desk: an incident run from a browser. None of this is public.

Start at `desk.py`, which turns each of the page's `commands` into events, after its `checks`.

server   the routes, and the guard in front of them
store    the log of events, the state that they add up to, and uploaded files
jobs     the slow work that the state calls for, done in another process
live     the plan in force with the reports since; `todo` is the list of what to pass on
views    the state and the jobs' results as the page needs them, in the desk's `wording`
static   the page
"""
