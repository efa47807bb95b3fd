"""The "Locate addresses" algorithm."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterString,
    QgsVectorLayer,
)

from .exporting import export
from .program import find_program, run, split_options

_ROLES = ("address", "street", "number", "postcode", "town")


class LocateAddresses(QgsProcessingAlgorithm):
    """Runs `abrp-geo locate` on a table, and gives back a layer of points to check."""

    def name(self) -> str:
        return "locate"

    def displayName(self) -> str:
        return "Locate addresses"

    def shortHelpString(self) -> str:
        return (
            "Finds house numbers, junctions and named places in OpenStreetMap data, on this "
            "computer. The fields match, matched and problem say how each was found, or why not. "
            "Move or add the points that are wrong or missing, and plan from the layer. With no "
            "road file, name the town: all of its addresses are downloaded, and none of yours "
            "is sent."
        )

    def createInstance(self) -> LocateAddresses:
        return LocateAddresses()

    def initAlgorithm(self, config: Any = None) -> None:
        add, any_layer = self.addParameter, [QgsProcessing.SourceType.TypeVector]
        add(QgsProcessingParameterFeatureSource("INPUT", "Rows with addresses", any_layer))
        for role in _ROLES:
            name, label = f"{role.upper()}_FIELD", f"{role.capitalize()} field"
            add(QgsProcessingParameterField(name, label, None, "INPUT", optional=True))
        add(QgsProcessingParameterFile("ROADS", "Road file, such as an .osm.pbf", optional=True))
        add(QgsProcessingParameterString("PLACE", "Or a town to download", optional=True))
        add(QgsProcessingParameterString("OPTIONS", "Further options", optional=True))
        add(QgsProcessingParameterFeatureSink("OUTPUT", "Located"))

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, str]:
        with tempfile.TemporaryDirectory() as scratch:
            rows, located = Path(scratch, "Rows.gpkg"), Path(scratch, "located.gpkg")
            export(self.parameterAsSource(parameters, "INPUT", context), rows, context)
            command = [find_program(), "locate", str(rows), f"--out={located}"]
            if not run(command + self._choices(parameters, context), feedback):
                return {}
            layer = QgsVectorLayer(str(located), "located")
            sink, name = self.parameterAsSink(
                parameters, "OUTPUT", context, layer.fields(), layer.wkbType(), layer.crs()
            )
            is_whole = sink is not None and all(map(sink.addFeature, layer.getFeatures()))
            # Windows cannot remove a file that is open.
            del layer
        if not is_whole:
            raise QgsProcessingException(self.invalidSinkError(parameters, "OUTPUT"))
        return {"OUTPUT": name}

    def _choices(self, parameters: Any, context: Any) -> list[str]:
        """Return the flags for the fields, the roads and any further options."""

        def text(name: str) -> str:
            return str(self.parameterAsString(parameters, name, context))

        values = {f"--column={role}": text(f"{role.upper()}_FIELD") for role in _ROLES}
        values |= {
            "--roads": self.parameterAsFile(parameters, "ROADS", context),
            "--place": text("PLACE"),
        }
        flags = [f"{flag}={value}" for flag, value in values.items() if value]
        return flags + split_options(text("OPTIONS"))
