"""The state as the page polls it. Large documents are named by key, and fetched once."""

from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from abrp_geo import messages
from abrp_geo.desk import clock
from abrp_geo.desk.checks import lacking
from abrp_geo.desk.desk import Desk
from abrp_geo.desk.jobs.worker import JobOutcome
from abrp_geo.desk.store import uploads
from abrp_geo.desk.store.events import State
from abrp_geo.desk.store.forms import KINDS, Change
from abrp_geo.desk.views.live_view import live_view, reports_view, todo_view
from abrp_geo.desk.views.plan_view import background_view, method_card, plan_view
from abrp_geo.desk.views.proposal_view import proposal_view
from abrp_geo.desk.views.survey_view import file_view, located_view, rows_view, survey_view
from abrp_geo.desk.wording import METHODS, RECOMMENDED, DeskRenderer
from abrp_geo.model.plan import Background, PlanData


class Views:
    """The overview and its documents at one moment. Hold the desk's lock while it is in use."""

    def __init__(self, desk: Desk) -> None:
        self._desk, self._state = desk, desk.state
        # In this order, so that a page is never told that all is done and not shown the result.
        self._doing, outcomes = desk.runner.doing(), desk.runner.outcomes()
        self._outcomes = {
            name: outcomes.get(job.key, JobOutcome()) for name, job in desk.jobs.items()
        }
        self._renderer = desk.renderer
        self._documents: dict[str, Callable[[], object]] = {}
        self.overview = self._overview()

    def document(self, key: str) -> object:
        """Return the document with this key, or None if it is no longer current."""
        return self._documents[key]() if key in self._documents else None

    def _overview(self) -> dict[str, Any]:
        state, folder = self._state, self._desk.folder
        own: dict[str, Callable[[], dict[str, Any]]] = {
            "welcome": lambda: {
                "holdsPlan": (folder / "plan.json").is_file(),
                "canReopen": bool(state.closed),
                "closed": list(map(_closed_incident, state.closed)),
            },
            "setup": self._setup,
            "running": self._running,
        }
        work = None
        if self._doing:
            job, (doing, done) = self._doing
            work = {"label": job.label, "doing": self._renderer.text_of(doing), "done": done}
        return own[state.stage]() | {
            "version": state.version,
            "stage": state.stage,
            "origin": state.origin,
            "folder": str(folder),
            "work": work,
            "isOutdated": self._desk.is_outdated,
        }

    def _setup(self) -> dict[str, Any]:
        state = self._state
        read, place = self._outcomes["read"], self._outcomes.get("place", JobOutcome())
        name = "place" if place.value else "read"
        survey = place.value or read.value
        streets, found = (self._outcomes.get(n, JobOutcome()).value for n in ("streets", "look_up"))
        return {
            "setup": {name: getattr(state.setup, name) for name in state.setup.__struct_fields__},
            "lacking": lacking(state.setup),
            "roadFiles": uploads.road_files(self._desk.folder),
            "survey": survey and self._offer(name, partial(survey_view, survey, self._renderer)),
            "rows": {
                kind: self._offer(name, partial(rows_view, part), f"-{kind}")
                for kind, part in (survey.files if survey else {}).items()
            },
            "streets": streets
            and self._offer("streets", partial(file_view, "roads", streets, self._renderer)),
            "found": found and located_view(found, self._renderer),
            "isSurveyed": bool(
                place.value or place.problem or (read.value and not state.setup.roads)
            ),
            "problem": self._renderer.text_of(read.problem),
            "roadsProblem": self._renderer.text_of(place.problem) if not read.problem else "",
            "background": self._background(survey and survey.surroundings),
            "start": state.compared and state.compared.start.isoformat(),
            "methods": list(map(self._method, METHODS)) if state.compared else None,
        }

    def _method(self, method: str) -> dict[str, Any]:
        plan, problem = self._outcomes[method]
        other = self._outcomes["gr" if method == RECOMMENDED else RECOMMENDED].value
        return {
            "method": method,
            "title": METHODS[method],
            "isRecommended": method == RECOMMENDED,
            "card": plan
            and self._offer(method, partial(method_card, plan, other), f"-{bool(other)}"),
            "plan": plan and self._offer(method, partial(self._plan, plan)),
            "problem": self._renderer.text_of(problem),
        }

    def _running(self) -> dict[str, Any]:
        desk, state = self._desk, self._state
        self._documents[state.packs[-1]] = partial(self._plan, desk.plan)
        live, now_s, renderer = desk.live, desk.now_s, self._renderer.naming(desk.plan)
        review = self._outcomes.get("review", JobOutcome())
        later = desk.later_packs and messages.later_packs_exist(desk.later_packs)
        return {
            "plan": state.packs[-1],
            "entered": state.entered and self._entered(state.entered.change, renderer),
            "live": live_view(live, now_s, renderer),
            "todo": todo_view(live, desk.todo, state.ticked, now_s),
            "reports": reports_view(live, state.pending),
            "pending": len(state.pending),
            # None while it is being worked out.
            "mustChange": review.value,
            "reportsProblem": renderer.text_of(review.problem),
            "laterPacks": renderer.text_of(later or None),
            "undoes": state.steps[-1].what if state.steps[1:] else "",
            "background": self._background(self._outcomes["surroundings"].value)
            or self._streets(desk.plan.background),
            "nowS": now_s,
            "now": clock.now_text(desk.plan, state.held_s),
            "isHeld": state.held_s is not None,
            "isDrill": clock.is_drill(desk.plan),
            "canUndo": len(state.packs) > 1,
            "methodTitles": METHODS,
            "lastCall": state.last_call,
            "lists": {kind: getattr(state.setup, kind) for kind in KINDS},
            "history": [
                {
                    "at": clock.logged_text(desk.plan, one.at),
                    "revision": one.revision,
                    "what": one.what,
                }
                for one in state.history
            ],
        }

    def _entered(self, change: Change, renderer: DeskRenderer) -> dict[str, Any]:
        proposal, problem = self._outcomes["effect"]
        desk = self._desk
        view = partial(proposal_view, proposal, change, desk.live, desk.now_s, self._plan, renderer)
        return {
            "change": change,
            "plan": proposal and self._offer("effect", view),
            "problem": renderer.text_of(problem),
            "passedFork": desk.passed_fork,
        }

    def _plan(self, plan: PlanData) -> dict[str, Any]:
        return plan_view(plan, self._state.setup.units, self._desk.language, self._renderer)

    def _offer(self, job: str, view: Callable[[], object], suffix: str = "") -> str:
        """Register a document that shows a job's result, and return its key."""
        key = self._desk.jobs[job].key + suffix
        self._documents[key] = view
        return key

    def _background(self, surroundings: Any) -> str | None:
        return self._streets(surroundings.background) if surroundings else None

    def _streets(self, background: Background | None) -> str | None:
        if background is None:
            return None
        streets = background.streets
        key = f"streets-{len(streets)}-{abs(hash((streets[:3], streets[-3:]))):x}"
        self._documents[key] = partial(background_view, background)
        return key


def _closed_incident(state: State) -> dict[str, str]:
    """Describe a closed incident, so that the user can tell it from the others."""
    assert state.begun
    calls = state.setup.requests and PurePosixPath(state.setup.requests.path).name
    origin = {"example": "the flood example", "pack": "the plan in this folder"}.get(
        state.begun.origin, calls
    )
    stage = "during its set-up"
    if state.steps:
        revision = state.history[-1].revision
        stage = f"at revision {revision}" if revision else "with its first plan"
    begun = f"Begun on {state.begun.at:%Y-%m-%d at %H:%M}"
    return {"title": f"{begun}, from {origin}" if origin else begun, "about": f"Closed {stage}."}
