"""What leaves the desk: a pack's sheets to print, and the pack to download."""

import io
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from abrp_geo import messages
from abrp_geo.desk.live import Live
from abrp_geo.errors import InputError
from abrp_geo.incident.snapshot import snapshot
from abrp_geo.model.settings import Units
from abrp_geo.results import Plan
from abrp_geo.write.shapes import shapes_for_files
from abrp_geo.write.sheets import SheetMaker
from abrp_geo.write.situation import situation_html
from abrp_geo.write.spreadsheets import as_csv, people_csv
from abrp_geo.write.wording import Lookup


def sheets_page(lookup: Lookup, units: Units, numbers: Sequence[int]) -> str:
    """Return the sheets of these vehicles, counted from 0, as one page that asks to be printed."""
    plan = lookup.plan
    if not numbers or not all(0 <= number < len(plan.vehicles) for number in numbers):
        raise InputError(messages.no_vehicle_to_print())
    vehicles = [plan.vehicles[number].id for number in dict.fromkeys(numbers)]
    return SheetMaker(lookup, units, shapes_for_files(plan)).html(vehicles, "assets/print.js")


def files_of_now(live: Live, now_s: int) -> dict[str, bytes]:
    """Return the files that bring the pack in force up to this moment, by their paths in it."""
    plan = snapshot(live.state, now_s)
    files = {
        "now/situation.html": situation_html(plan).encode(),
        "now/people.csv": people_csv(plan),
    }
    if reports := [report for own in live.added.values() for report in own]:
        rows = [(r.at_s, r.kind, r.request, r.vehicle, r.people) for r in reports]
        files["now/reports.csv"] = as_csv(
            [("time", "event", "request", "vehicle", "people"), *rows]
        )
    return files


def pack_zip(pack: Path, more: Mapping[str, bytes]) -> bytes:
    """Zip a pack's folder, with some more files."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(pack.rglob("*")):
            if path.is_file() and not path.is_symlink() and path.suffix != ".lock":
                archive.write(path, path.relative_to(pack.parent))
        for name, own in more.items():
            archive.writestr(f"{pack.name}/{name}", own)
    return content.getvalue()


def anonymous_zip(name: str, plan: Plan, units: Units) -> bytes:
    """Write the anonymous pack of a plan, and zip it."""
    with tempfile.TemporaryDirectory() as scratch:
        plan.save(pack := Path(scratch, name), units=units, anonymous=True)
        return pack_zip(pack, {})
