"""The "Standing plan" algorithm."""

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
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from .exporting import export, load_layers
from .program import find_program, run, split_options

# For each input layer: its flag, its label, and whether it may be left out.
_LAYERS = {
    "POPULATION": ("population", "Population", False),
    "FACILITIES": ("facility", "Candidate shelters", False),
    "ZONES": ("zones", "Zones", True),
    "OWN_POINTS": ("points", "The city's own pick-up points", True),
    "REQUESTS": ("requests", "Register of those to fetch from the door", True),
    "CLOSURES": ("closures", "Closures", True),
}
# For each role that has a field picker: its layer.
_FIELDS = {"people": "POPULATION", "beds": "FACILITIES"}
# The label and the default. One with no default may be left out.
_NUMBERS = {
    "CAPACITY": ("Seats in a bus", 50),
    "DEADLINE": ("Seconds within which all should be in a shelter", 10_800),
    "WALK": ("Metres that people may walk to a pick-up point", 400),
    "LOAD_TIME": ("Seconds for each person to board", 10),
    "OPEN": ("Shelters to open (default: all)", None),
    "POINTS": ("Pick-up points (default: the fewest that cover everyone)", None),
}
# From the bottom of the map to the top.
_OUTPUTS = ("catchments", "critical_roads", "left_out", "points", "shelters")


class StandingPlan(QgsProcessingAlgorithm):
    """Exports the input layers, runs `abrp-geo standing-plan`, and loads its layers."""

    def name(self) -> str:
        return "standing_plan"

    def displayName(self) -> str:
        return "Standing plan"

    def shortHelpString(self) -> str:
        return (
            "Prepares a city for an evacuation by bus. It chooses pick-up points and shelters, "
            "finds the smallest fleet that meets the target time, and lists the roads whose loss "
            "would cost most. With no road file, the roads are downloaded from OpenStreetMap."
        )

    def createInstance(self) -> StandingPlan:
        return StandingPlan()

    def initAlgorithm(self, config: Any = None) -> None:
        add, any_layer = self.addParameter, [QgsProcessing.SourceType.TypeVector]
        for name, (_, label, is_optional) in _LAYERS.items():
            add(QgsProcessingParameterFeatureSource(name, label, any_layer, optional=is_optional))
        for role, layer in _FIELDS.items():
            label = f"{_LAYERS[layer][1]}: {role} field"
            add(
                QgsProcessingParameterField(
                    f"{role.upper()}_FIELD", label, None, layer, optional=True
                )
            )
        add(QgsProcessingParameterFile("ROADS", "Road file, such as an .osm.pbf", optional=True))
        label, real = (
            "Share of the population who need a bus",
            QgsProcessingParameterNumber.Type.Double,
        )
        add(QgsProcessingParameterNumber("SHARE", label, real, 1, minValue=0, maxValue=1))
        for name, (label, default) in _NUMBERS.items():
            add(
                QgsProcessingParameterNumber(
                    name, label, defaultValue=default, optional=not default
                )
            )
        add(QgsProcessingParameterString("OPTIONS", "Further options", optional=True))
        add(QgsProcessingParameterFolderDestination("OUTPUT", "Folder for the plan"))
        self.addOutput(QgsProcessingOutputHtml("REPORT", "Report"))
        for name in _OUTPUTS:
            self.addOutput(QgsProcessingOutputVectorLayer(f"{name.upper()}_LAYER", name))

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, str]:
        folder = Path(self.parameterAsString(parameters, "OUTPUT", context))
        with tempfile.TemporaryDirectory() as scratch:
            command = [find_program(), "standing-plan", f"--out={folder}"]
            for name, (flag, _, _) in _LAYERS.items():
                source = self.parameterAsSource(parameters, name, context)
                if source is not None:
                    if name == "OWN_POINTS" and self.parameterAsString(
                        parameters, "POINTS", context
                    ):
                        raise QgsProcessingException(
                            "Give a number of points or a layer, not both."
                        )
                    export(source, Path(scratch, f"{flag}.gpkg"), context)
                    command.append(f"--{flag}={Path(scratch, f'{flag}.gpkg')}")
            if not run(command + self._choices(parameters, context), feedback):
                return {}
        layers = load_layers(folder / "standing.gpkg", _OUTPUTS, context)
        return {"OUTPUT": str(folder), "REPORT": str(folder / "report.html"), **layers}

    def _choices(self, parameters: Any, context: Any) -> list[str]:
        """Return the flags for every parameter that is not a layer."""

        def text(name: str) -> str:
            return str(self.parameterAsString(parameters, name, context))

        values = {f"--column={role}": text(f"{role.upper()}_FIELD") for role in _FIELDS}
        values["--roads"] = self.parameterAsFile(parameters, "ROADS", context)
        values["--share"] = str(self.parameterAsDouble(parameters, "SHARE", context))
        for name in filter(text, _NUMBERS):
            flag = f"--{name.lower().replace('_', '-')}"
            values[flag] = str(self.parameterAsInt(parameters, name, context))
        flags = [f"{flag}={value}" for flag, value in values.items() if value]
        return flags + split_options(text("OPTIONS"))
