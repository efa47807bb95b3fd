"""Which facts were typed at the desk, so that a newer list does not overwrite them."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import asdict

from abrp_geo.api.revisions import Owner, TypedFields, fact_of
from abrp_geo.desk.store.events import Reported, State
from abrp_geo.desk.store.forms import KINDS, CallForm, Change, FacilityForm, Setup, VehicleForm
from abrp_geo.model.events import Subject

# The owner of a fact, and the name of one of its fields.
_Typed = tuple[Owner, str]


def typed_facts(state: State, change: Change) -> TypedFields:
    """Return the facts that the change's lists must leave alone."""
    if not any(getattr(change, kind) for kind in KINDS):
        return TypedFields()
    facts: dict[Owner, set[str]] = defaultdict(set)

    def add(typed: Iterator[_Typed]) -> None:
        for owner, name in typed:
            facts[owner].add(fact_of(owner[0], name))

    def release(by: Change) -> None:
        for subject, name, fact in by.overruled:
            facts[subject, name].discard(fact)

    add(_in_setup(state.setup))
    for step in state.steps:
        add(_in_reports(step.reports))
        release(step.change)
        add(_in_change(step.change))
    add(_in_reports(state.pending))
    release(change)
    # What the change types itself is newer still.
    for owner, name in _in_change(change):
        facts[owner].discard(fact_of(owner[0], name))
    return TypedFields({owner: sorted(own) for owner, own in facts.items() if own})


def _in_setup(setup: Setup) -> Iterator[_Typed]:
    yield from _in_change(Change(calls=setup.calls, places=setup.places))
    files = (setup.requests, setup.facilities, setup.vehicles)
    subjects: tuple[Subject, ...] = ("request", "facility", "vehicle")
    for subject, file in zip(subjects, files, strict=True):
        for edit in file.edits.values() if file else ():
            roles = ("status",) if edit.is_removed else edit.roles
            yield from (((subject, edit.id), role) for role in roles)


def _in_reports(entries: tuple[Reported, ...]) -> Iterator[_Typed]:
    for form in (form for entry in entries for form in entry.reports):
        if form.kind == "waiting":
            yield ("request", form.request), "status"


def _in_change(change: Change) -> Iterator[_Typed]:
    forms: dict[Subject, tuple[CallForm | FacilityForm | VehicleForm, ...]] = {
        "request": change.calls,
        "facility": change.places,
        "vehicle": change.carriers,
    }
    for subject, own in forms.items():
        for form in own:
            given = (name for name, value in asdict(form).items() if value is not None)
            yield from (((subject, form.id), name) for name in given)
    yield from ((("request", name), "status") for name in change.cancel)
    yield from ((("vehicle", n), "status") for n in (*change.broken_down, *change.out_of_service))
    yield from ((("closure", name), "status") for name in change.reopen)
