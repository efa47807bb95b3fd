"""A change that waits to be accepted: its plan, what it is about, and what to ask first."""

from collections.abc import Callable, Iterator
from typing import Any

from abrp_geo import messages
from abrp_geo.api.road_previews import ClosedStreets
from abrp_geo.desk.jobs.tasks import Proposal
from abrp_geo.desk.live import Live
from abrp_geo.desk.store.forms import Change
from abrp_geo.desk.views.people import label_of, namesakes, sentence
from abrp_geo.desk.wording import DeskRenderer
from abrp_geo.model.inputs import Request
from abrp_geo.model.plan import PlanData
from abrp_geo.model.stored_messages import warnings_of
from abrp_geo.write.wording import people_text

PlanView = Callable[[PlanData], dict[str, Any]]

_STREETS_NAMED, _NEW_CALLS_COMPARED = 6, 200


def proposal_view(
    proposal: Proposal,
    change: Change,
    live: Live,
    now_s: int,
    view: PlanView,
    renderer: DeskRenderer,
) -> dict[str, Any]:
    """Return the document for a proposal. `view` gives that of its plan."""
    plan = proposal.plan
    named = {*change.cancel, *(call.id for call in change.calls)}
    return view(plan) | {
        "callers": [_caller(request) for request in plan.requests if request.id in named],
        "closedStreets": {name: streets_view(own) for name, own in proposal.streets.items()},
        "secondCalls": list(_second_calls(plan, live, now_s, renderer)),
        "conflicts": [
            {
                "fact": [warning.params[name] for name in ("subject", "name", "fact")],
                "text": renderer.naming(plan, callers=True).render(warning),
            }
            for warning in warnings_of(plan)
            if warning.is_a(messages.list_differs_from_desk)
        ],
    }


def streets_view(streets: ClosedStreets) -> dict[str, Any]:
    """Name the streets that a closure affects, and the one beside it to ask about."""
    names = [name or "an unnamed road" for name in sorted(streets.names, key=lambda n: not n)]
    text = ", ".join(names[:_STREETS_NAMED]) or "no road"
    if more := names[_STREETS_NAMED:]:
        text += f" and {len(more)} more"
    other = streets.neighbour
    return {
        "text": text,
        "neighbour": other
        and {"street": other.street, "at": (other.lat, other.lon), "metres": other.metres},
    }


def _caller(request: Request) -> str:
    people = people_text(request.everyone.total)
    facts = (label_of(request), request.phone, str(request.address or ""), people, request.priority)
    return " · ".join(filter(None, facts))


def _second_calls(plan: PlanData, live: Live, now_s: int, renderer: DeskRenderer) -> Iterator[str]:
    """Warn of each new request that has the name and the place of a known one."""
    known = live.state.requests
    new = [request for request in plan.requests if request.id not in known]
    for request in new[:_NEW_CALLS_COMPARED]:
        for other in namesakes(request, known.values()):
            parts = [part for part in live.at(now_s).parts if part.id == other.id]
            yield (
                f"Is {request.id} a second call? {label_of(other)} has the same name and place. "
                + sentence(live, parts, renderer, now_s)
            )
