"""The re-plan: planning again from a moment in a plan. Start at `revise`, which takes these steps.

news        what the user says has happened, checked against the plan
situation   the incident as it stands: `request_updates` (with `matching`) and `stage_updates` turn
            the news into events, and `detours` draws the drives that reports imply
progress    where each vehicle is; `cohorts` says where the people are, and `queue` orders them
remainder   what is left to plan; `promised` and `told_places` say what the old plan promised,
            and `queues_so_far` who waits for a bay or for admission
joining     the new trips joined to what has been driven; `left_behind` lists the unserved
changes     what has changed
telling     who is told what: `call_backs` for callers, and for drivers `instructions`, from their
            `errands` and `route_changes`

Before it, `new_addresses` finds positions for the news. For the desk, `typed_fields` guards what
was typed against a list, `forks` says how long a revision can wait, and `undoing` takes one back.
"""
