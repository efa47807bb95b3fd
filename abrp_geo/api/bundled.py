"""What ships inside the package: the demo and the QGIS plugin."""

import io
import os
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

from abrp_geo._version import __version__
from abrp_geo.storage import write_atomically

if TYPE_CHECKING:
    from abrp_geo.api.keywords import RoadsInput

_PACKAGE = Path(__file__).resolve().parent.parent


class DemoInputs(TypedDict):
    """The keyword arguments that `demo_inputs` returns."""

    requests: Path
    facility: Path
    capacity: int
    roads: "RoadsInput"
    load_time: int


def demo_inputs() -> DemoInputs:
    """Return arguments for `plan` or `compare`: made-up casualties on the real roads of Monaco."""
    folder = _shipped("data", "data")
    return {
        "requests": folder / "monaco-requests.csv",
        "facility": folder / "monaco-hospital.csv",
        "capacity": 20,
        "roads": folder / "monaco.osm.pbf",
        "load_time": 30,
    }


def flood_folder() -> Path:
    """Return the folder that holds the files of the flood example."""
    return _shipped("data/flood", "examples/flood")


def _shipped(in_wheel: str, in_checkout: str) -> Path:
    """Find a data folder: inside the installed package, or else beside it in a checkout."""
    return path if (path := _PACKAGE / in_wheel).is_dir() else _PACKAGE.parent / in_checkout


def write_qgis_plugin(path: str | os.PathLike[str]) -> None:
    """Write the zip for QGIS's "Install from ZIP"."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for file in sorted((_PACKAGE / "qgis_plugin").iterdir()):
            if file.is_file():
                text = file.read_text("utf-8").replace("@VERSION@", __version__)
                entry = zipfile.ZipInfo(f"abrp_geo_qgis/{file.name}")
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, text)
    write_atomically(Path(path), content.getvalue())
