"""Plan again from a moment in a plan. `revise` takes these steps:

news        what the user says has happened, checked against the plan
progress    how far each vehicle has come, and `parties` where the people are
situation   the incident as it stands, by `request_updates` with `matching`, and `stage_updates`
remainder   what is left to plan, and what has been `promised` of it
joining     the new trips joined to what has been driven, and who is `left_behind`
changes     what changed, and in `instructions` what each driver is to be told
"""
