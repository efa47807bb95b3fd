"""The state as the page polls it. Large documents are named by key, and fetched once."""

from collections.abc import Callable
from functools import partial
from typing import Any

from abrp_geo.desk import clock
from abrp_geo.desk.desk import Desk, lacking
from abrp_geo.desk.jobs.worker import JobOutcome
from abrp_geo.desk.store import uploads
from abrp_geo.desk.store.forms import KINDS
from abrp_geo.desk.views.plan_view import background_view, method_card, plan_view
from abrp_geo.desk.views.survey_view import survey_view
from abrp_geo.desk.wording import METHODS
from abrp_geo.model.plan import Background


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
                "canReopen": state.closed is not None,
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
        return {
            "setup": {name: getattr(state.setup, name) for name in state.setup.__struct_fields__},
            "lacking": lacking(state.setup),
            "roadFiles": uploads.road_files(self._desk.folder),
            "survey": survey and self._offer(name, partial(survey_view, survey, self._renderer)),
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
        plan, first = self._outcomes[method].value, self._outcomes["gr"].value
        card = plan and self._offer(method, partial(method_card, plan, first), f"-{bool(first)}")
        return {"method": method, "title": METHODS[method], "card": card} | self._planned(method)

    def _running(self) -> dict[str, Any]:
        desk, state = self._desk, self._state
        self._documents[state.packs[-1]] = partial(self._plan, desk.plan)
        entered = state.entered and self._planned("effect") | {"change": state.entered.change}
        return {
            "plan": state.packs[-1],
            "entered": entered,
            "background": self._background(self._outcomes["surroundings"].value)
            or self._streets(desk.plan.background),
            "nowS": desk.now_s,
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

    def _planned(self, name: str) -> dict[str, Any]:
        plan, problem = self._outcomes[name]
        key = plan and self._offer(name, partial(self._plan, plan))
        return {"plan": key, "problem": self._renderer.text_of(problem)}

    def _plan(self, plan: Any) -> object:
        return plan_view(plan, self._state.setup.units, self._renderer)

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
