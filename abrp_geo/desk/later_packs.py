"""Packs that are newer than the plan in force, and that the desk's log does not know."""

import re
from pathlib import Path

from abrp_geo.api.revisions import successors_of
from abrp_geo.desk.store.events import PACK_NAME, State
from abrp_geo.model.plan import PlanData


def later_packs(folder: Path, state: State, plan: PlanData) -> list[Path]:
    """Find the re-plans that the command line has made, and packs that the log has lost."""
    known = {one.pack for incident in (*state.closed, state) for one in incident.history}
    last = max(map(_number, known))
    lost = (p for p in folder.iterdir() if re.match(PACK_NAME, p.name) and _number(p.name) > last)
    found = {*lost, *successors_of(plan, folder / state.packs[-1])}
    if state.origin == "pack" and len(state.history) == 1:
        found.update(successors_of(plan, folder))
    return sorted(path for path in found if path.parent != folder or path.name not in known)


def _number(pack: str) -> int:
    return int(pack.partition("-")[0])
