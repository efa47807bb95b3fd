"""The commands. Each calls its API function, saves and prints, and returns the exit status."""

import logging
import math
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import abrp_geo
from abrp_geo import messages
from abrp_geo.api.successors import folder_for_successor
from abrp_geo.cli.terminal import say, show
from abrp_geo.errors import InputError, collect_warnings
from abrp_geo.model.plan import PlanData
from abrp_geo.read.subjects.plan_file import plan_path
from abrp_geo.storage import write_atomically
from abrp_geo.write.anonymity import anonymised
from abrp_geo.write.catalogues import load_language
from abrp_geo.write.folder import check_folder
from abrp_geo.write.pack import MAIN_FILES, as_json
from abrp_geo.write.plan_text import calibration_text
from abrp_geo.write.spreadsheets import as_csv
from abrp_geo.write.wording import is_follow_up

_SOMEONE_UNSERVED = 3


def _as_keywords(arguments: dict[str, Any]) -> dict[str, Any]:
    """Turn parsed flags into API keywords. `--column` becomes `columns`, and `--value` `values`."""
    columns, values = defaultdict(list), defaultdict[str, dict[str, str]](dict)
    for role, name in arguments.pop("column", ()):
        columns[role].append(name)
    for role, text, meaning in arguments.pop("value", ()):
        values[role][text] = meaning
    lists: dict[str, dict[str, Any]] = {"columns": columns, "values": values}
    return arguments | {keyword: dict(given) for keyword, given in lists.items() if given}


def _pop_pack_options(arguments: dict[str, Any]) -> dict[str, Any]:
    """Remove and return the arguments that are for `Plan.save`."""
    # A mistake must show before the planning, not after it. Saving gives any warnings.
    with collect_warnings(quietly=True):
        load_language(arguments.get("language", ""))
    names = ("units", "language", "geojson", "anonymous")
    return {name: arguments.pop(name) for name in names if name in arguments}


def _print(result: object, json: bool) -> None:
    if json:
        show(as_json(result).decode().rstrip())
    else:
        show(result, _doubts_listed_in(result))


def _doubts_listed_in(result: object) -> tuple[str, ...]:
    """Return the doubts with which a result's text ends. Only a plan lists any."""
    return result.reading.doubts if isinstance(result, PlanData) and result.reading else ()


def _save_and_print(
    plan: "abrp_geo.Plan", folder: Path, options: dict[str, Any], json: bool
) -> int:
    plan.save(folder, **options)
    return _print_saved(plan, folder, options, json)


def _print_saved(plan: "abrp_geo.Plan", folder: Path, options: dict[str, Any], json: bool) -> int:
    _print(anonymised(plan) if options.get("anonymous") else plan, json)
    say(f"\nWritten to {folder}" + (": open map.html; print sheets/." if plan.roads else "."))
    return 0 if all(map(is_follow_up, plan.unserved)) else _SOMEONE_UNSERVED


def _demo(out: str) -> int:
    check_folder(Path(out), "plan", MAIN_FILES)
    from abrp_geo.solve.annealing.ahead import begin_compiling

    begin_compiling()
    inputs = abrp_geo.demo_inputs()
    inputs["roads"] = abrp_geo.load_roads(inputs["roads"])
    say("The casualties are made up; the roads of Monaco are real.")
    plan = abrp_geo.plan(**inputs)
    plan.save(out)
    comparison = abrp_geo.compare(**inputs)
    comparison.save(out)
    show(
        f"\n{plan}\n\nWhat the choice of --method is worth:\n\n{comparison}",
        _doubts_listed_in(plan),
    )
    show(f"\nOpen {Path(out, 'map.html')} and {Path(out, 'compare.html')}.")
    return _SOMEONE_UNSERVED if plan.unserved else 0


def _plan(out: str, json: bool = False, **arguments: Any) -> int:
    check_folder(Path(out), "plan", MAIN_FILES)
    options = _pop_pack_options(arguments)
    return _save_and_print(abrp_geo.plan(**_as_keywords(arguments)), Path(out), options, json)


def _replan(plan: str, out: str | None = None, json: bool = False, **arguments: Any) -> int:
    old_folder, options = plan_path(plan).resolve().parent, _pop_pack_options(arguments)
    if out and Path(out).resolve() == old_folder:
        raise InputError(messages.out_holds_old_plan(out))
    late = dict(arguments.pop("late", ()))
    revised = abrp_geo.replan(plan, late=late, **_as_keywords(arguments))
    with folder_for_successor(revised, old_folder, out) as folder:
        revised.save(folder, **options)
    return _print_saved(revised, folder, options, json)


def _render(plan: str, out: str | None = None, timezone: str | None = None, **options: Any) -> int:
    saved = abrp_geo.load_plan(plan, timezone=timezone)
    return _save_and_print(saved, Path(out or plan_path(plan).parent), options, False)


def _compare(source: str, out: str | None = None, json: bool = False, **arguments: Any) -> int:
    comparison = abrp_geo.compare(source, **_as_keywords(arguments))
    if out:
        comparison.save(out)
    _print(comparison, json)
    return (
        _SOMEONE_UNSERVED if all(one.summary.unserved_people for one in comparison.outcomes) else 0
    )


def _solve(json: bool = False, **arguments: Any) -> int:
    plan = abrp_geo.solve_matrix(**_as_keywords(arguments))
    _print(plan, json)
    return _SOMEONE_UNSERVED if plan.unserved else 0


def _matrix(out: str, **arguments: Any) -> int:
    from abrp_geo.read.files import split_layer

    inputs = (arguments.get(name) or "" for name in ("requests", "facility", "closures", "roads"))
    if Path(out).resolve() in (split_layer(one)[0].resolve() for one in inputs):
        raise InputError(messages.out_is_an_input(out))
    table = abrp_geo.travel_matrix(**_as_keywords(arguments))
    rows = (
        [name, *("" if math.isnan(seconds) else int(seconds) for seconds in row.tolist())]
        for name, row in zip(table.index, table.to_numpy(), strict=True)
    )
    write_atomically(Path(out), as_csv([["id", *table.columns], *rows], mark=False))
    say(f"Written to {out}.")
    return _SOMEONE_UNSERVED if table.iloc[0].isna().any() else 0


def _refuse_to_replace(out: str | None) -> None:
    if out and Path(out).exists():
        raise InputError(messages.out_exists(out))


def _locate(out: str | None = None, **arguments: Any) -> int:
    from abrp_geo.write.located import check_suffix, located_file, located_text

    path = Path(out) if out else None
    if path:
        check_suffix(path)
    _refuse_to_replace(out)
    frame = abrp_geo.locate(**_as_keywords(arguments))
    content = located_file(frame, path)
    if path:
        write_atomically(path, content)
        show(located_text(frame))
        say(f"\nWritten to {out}. Correct `lat` and `lon` where need be, and plan from it.")
    else:
        show("\n".join(content.decode().splitlines()))
    return _SOMEONE_UNSERVED if frame.lat.isna().any() else 0


def _facilities(out: str | None = None, **arguments: Any) -> int:
    _refuse_to_replace(out)
    table = abrp_geo.find_facilities(**arguments).drop(columns="geometry").astype(object)
    content = as_csv(
        [list(table.columns), *table.where(table.notna(), None).to_numpy().tolist()], mark=bool(out)
    )
    if out:
        write_atomically(Path(out), content)
        say(
            f"{len(table)} written to {out}. Keep those that can take people, and fill in "
            "free beds."
        )
    else:
        show("\n".join(content.decode().splitlines()))
    return 0


def _allocate(json: bool = False, **arguments: Any) -> int:
    result = abrp_geo.allocate(**arguments)
    text = (
        f"Trip sizes: {', '.join(map(str, result.sizes))}\nSatisfaction: {result.satisfaction:.4f}"
    )
    _print(result if json else text, json)
    return 0


def _calibrate(json: bool = False, **arguments: Any) -> int:
    calibration = abrp_geo.calibrate(**_as_keywords(arguments))
    _print(calibration if json else calibration_text(calibration), json)
    return 0


def _forecast(json: bool = False, **arguments: Any) -> int:
    _print(abrp_geo.forecast_fleet(**_as_keywords(arguments)), json)
    return 0


def _study(out: str, **arguments: Any) -> int:
    show(abrp_geo.study(out=out, **_as_keywords(arguments)))
    say(f"\nWritten to {out}: open report.html; the runs are in study.csv.")
    return 0


def _standing_plan(out: str, json: bool = False, **arguments: Any) -> int:
    check_folder(Path(out), "plan", MAIN_FILES)
    check_folder(Path(out), "standing", ["standing.json", "standing.gpkg", "report.html"])
    options = _pop_pack_options(arguments)
    standing = abrp_geo.standing_plan(**_as_keywords(arguments))
    standing.save(out, **options)
    show(standing.to_json().rstrip() if json else standing)
    say(f"\nWritten to {out}: open report.html. On the day: abrp-geo serve {out}")
    return 0 if standing.is_enough else _SOMEONE_UNSERVED


def _serve(folder: str, port: int | None = None, no_browser: bool = False, **options: str) -> int:
    from abrp_geo.desk.server.serving import serve

    def announce(url: str) -> None:
        show(url)
        say(
            f"The desk is open at that address, and keeps the incident in {folder}. Ctrl-C ends it."
        )

    # The page shows progress.
    logging.getLogger("abrp_geo").setLevel(logging.WARNING)
    serve(Path(folder), port or 0, announce, opens_browser=not no_browser, **options)
    return 0


def _qgis_plugin(out: str) -> int:
    path = Path(out, "abrp-geo-qgis.zip") if Path(out).is_dir() else Path(out)
    abrp_geo.write_qgis_plugin(path)
    show(f"Written to {path}. In QGIS: Plugins > Manage and Install Plugins > Install from ZIP.")
    return 0


COMMANDS: dict[str, Callable[..., int]] = {
    "demo": _demo,
    "serve": _serve,
    "plan": _plan,
    "replan": _replan,
    "compare": _compare,
    "render": _render,
    "locate": _locate,
    "facilities": _facilities,
    "forecast": _forecast,
    "study": _study,
    "standing-plan": _standing_plan,
    "calibrate": _calibrate,
    "solve": _solve,
    "matrix": _matrix,
    "allocate": _allocate,
    "qgis-plugin": _qgis_plugin,
}
