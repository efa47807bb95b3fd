"""The re-plan: planning again from a moment in a plan. Start at `revise`, which takes these steps.

news        what the user says has happened, checked against the plan
progress    how far each vehicle has come; `cohorts` says where the people are
situation   the incident as it stands, from `request_updates`, `matching` and `stage_updates`
remainder   what is left to plan; `promised` and `told_places` say what the old plan promised
joining     the new trips joined to what has been driven; `left_behind` lists the unserved
changes     what has changed; `instructions` has each driver's orders

Before it, `new_addresses` finds positions for the news. `undoing` takes a revision back.
"""
