"""The desk's slow work.

`wanted` lists the jobs that the state calls for, and `runner` gives them to a `worker` process one
by one. The functions that they call there are in `tasks`.
"""
