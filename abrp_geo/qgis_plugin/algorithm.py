"""The "Plan evacuation" algorithm."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputHtml,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from .exporting import export, load_layers
from .program import find_program, run, split_options

_METHODS = ["gr", "ordered", "regroup"]
_PROFILES = ["bus", "ambulance"]
# For each input layer: its label, and the roles that have a field picker.
_LAYERS = {
    "REQUESTS": (
        "Requests",
        ("id", "address", "time", "people", "priority", "mobility", "name", "notes"),
    ),
    "FACILITIES": ("Facilities", ("beds",)),
    "CLOSURES": ("Closures", ("slowdown",)),
    "STREETS": ("Streets", ("street", "class", "speed", "oneway")),
}
# The label, the default and the least value.
_NUMBERS = {
    "CAPACITY": ("Seats in a vehicle", 20, 1),
    "VEHICLES": ("Vehicles", 1, 1),
    "LOAD_TIME": ("Seconds for each person to board", 0, 0),
    "WALK": ("Metres that people may walk to a pick-up point", 0, 0),
}
# From the bottom of the map to the top.
_OUTPUTS = ("closures", "legs", "routes", "stops", "facilities", "unserved")


class PlanEvacuation(QgsProcessingAlgorithm):
    """Exports the input layers, runs `abrp-geo plan`, and loads the plan's layers."""

    def name(self) -> str:
        return "plan"

    def displayName(self) -> str:
        return "Plan evacuation"

    def shortHelpString(self) -> str:
        return (
            "Plans the bus trips that bring everyone to a facility soonest, and writes a map and "
            "driver sheets. Fields that you do not pick are recognised by their names. The roads "
            "are a road file, or your own layer of street lines. With neither, they "
            "are downloaded from OpenStreetMap; the requests never leave this computer."
        )

    def createInstance(self) -> PlanEvacuation:
        return PlanEvacuation()

    def initAlgorithm(self, config: Any = None) -> None:
        add, any_layer = self.addParameter, [QgsProcessing.SourceType.TypeVector]
        for layer, (label, roles) in _LAYERS.items():
            add(
                QgsProcessingParameterFeatureSource(
                    layer, label, any_layer, optional=layer in ("CLOSURES", "STREETS")
                )
            )
            for role in roles:
                add(
                    QgsProcessingParameterField(
                        f"{role.upper()}_FIELD",
                        f"{label}: {role} field",
                        None,
                        layer,
                        optional=True,
                    )
                )
        add(QgsProcessingParameterFile("ROADS", "Road file, such as an .osm.pbf", optional=True))
        for name, (label, default, least) in _NUMBERS.items():
            add(QgsProcessingParameterNumber(name, label, defaultValue=default, minValue=least))
        add(QgsProcessingParameterEnum("METHOD", "Method", _METHODS, defaultValue=0))
        add(QgsProcessingParameterEnum("VEHICLE", "Kind of vehicle", _PROFILES, defaultValue=0))
        add(
            QgsProcessingParameterString(
                "OPTIONS", "Further options, such as --start 09:30", optional=True
            )
        )
        add(QgsProcessingParameterFolderDestination("OUTPUT", "Folder for the plan"))
        self.addOutput(QgsProcessingOutputHtml("MAP", "Map"))
        for name in _OUTPUTS:
            self.addOutput(QgsProcessingOutputVectorLayer(f"{name.upper()}_LAYER", name))

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, str]:
        folder = Path(self.parameterAsString(parameters, "OUTPUT", context))
        with tempfile.TemporaryDirectory() as scratch:
            command = [find_program(), "plan", f"--out={folder}"]
            command += self._layers(parameters, context, Path(scratch))
            if not run(command + self._choices(parameters, context), feedback):
                return {}
        layers = load_layers(folder / "plan.gpkg", _OUTPUTS, context, unloaded=["legs"])
        return {"OUTPUT": str(folder), "MAP": str(folder / "map.html"), **layers}

    def _layers(self, parameters: Any, context: Any, scratch: Path) -> list[str]:
        """Export the input layers to `scratch`, and return the arguments that name them."""
        arguments = []
        flags = ("", "--facility=", "--closures=", "--roads=")
        for flag, (layer, (label, roles)) in zip(flags, _LAYERS.items()):  # noqa: B905 - Python 3.9
            source = self.parameterAsSource(parameters, layer, context)
            if source is None:
                continue
            path = scratch / f"{label}.gpkg"
            export(source, path, context)
            arguments.append(f"{flag}{path}")
            for role in roles:
                field = self.parameterAsString(parameters, f"{role.upper()}_FIELD", context)
                if field:
                    arguments.append(f"--column={role}={field}")
        return arguments

    def _choices(self, parameters: Any, context: Any) -> list[str]:
        """Return the flags for every parameter that is not a layer or a field."""
        roads = self.parameterAsFile(parameters, "ROADS", context)
        if roads and self.parameterAsSource(parameters, "STREETS", context) is not None:
            raise QgsProcessingException("Give a road file or a layer of streets, not both.")
        further = self.parameterAsString(parameters, "OPTIONS", context)
        return [
            *(
                f"--{name.lower().replace('_', '-')}="
                f"{self.parameterAsInt(parameters, name, context)}"
                for name in _NUMBERS
            ),
            f"--method={_METHODS[self.parameterAsEnum(parameters, 'METHOD', context)]}",
            f"--vehicle={_PROFILES[self.parameterAsEnum(parameters, 'VEHICLE', context)]}",
            *([f"--roads={roads}"] if roads else []),
            *split_options(further),
        ]
