"""Solve again, starting from the trips of an earlier plan.

Start at `choosing`. `salvage` keeps what it can of the old trips, and `search` improves on them
with one move: lift some people out, and have `placing` put them where they cost least. A `draft`
is a plan with its score. That counts the `costs` of waiting and of broken promises, and the
`limits` of the whole incident. `turns` says who must leave before whom in request order.
`promises` holds what callers were told, and `retiring` the last trips of vehicles that drop out.
"""
