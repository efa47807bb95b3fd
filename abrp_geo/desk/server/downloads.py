"""What leaves the desk: a pack's sheets to print, and the pack to download."""

import io
import re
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
from abrp_geo.write.folder import file_stems
from abrp_geo.write.situation import situation_html
from abrp_geo.write.spreadsheets import as_csv, people_csv

_SHARED_SHAPES = "water|main-roads|closed|arrow|hatch"
_ENDING = (
    "<style>article + article { break-before: page; }</style>"
    '<script src="assets/print.js"></script>'
)


def sheets_page(pack: Path, plan: Plan, numbers: Sequence[int]) -> str:
    """Join the sheets of these vehicles, counted from 0, into one page that asks to be printed."""
    stems = list(file_stems(vehicle.id for vehicle in plan.vehicles).values())
    if not numbers or not all(0 <= number < len(stems) for number in numbers):
        raise InputError(messages.no_vehicle_to_print())
    head, bodies = "", []
    for number in dict.fromkeys(numbers):
        page = (pack / "sheets" / f"{stems[number]}.html").read_text("utf-8")
        head, _, body = page.rpartition("</body>")[0].partition("<body>")
        # Each sheet has its own water and roads under the same ids. Users' quotes are escaped.
        body = re.sub(rf'(id="|href="#|="url\(#)({_SHARED_SHAPES})\b', rf"\1\2-{number}", body)
        bodies.append(f"<article>{body}</article>")
    if len(bodies) > 1:
        head = re.sub(r"(?s)<title>.*?</title>", "<title>Driver sheets</title>", head)
    return f"{head}<body>{''.join(bodies)}{_ENDING}</body></html>"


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
