"""A Processing provider that runs the installed `abrp-geo`. Start at `provider`.

QGIS has its own Python, so nothing here imports the package, and the code keeps to Python 3.9.
"""

from typing import Any


def classFactory(iface: Any) -> Any:
    """Make the plugin. QGIS calls this when it loads the folder."""
    from .provider import Plugin

    return Plugin()
