"""The connection to a Dask cluster. Imported only when a study is given a scheduler."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, WorkerPlugin

from abrp_geo import messages
from abrp_geo.errors import AbrpError
from abrp_geo.forecast.task import keep_roads
from abrp_geo.roads.loading import RoadSource


class _RoadsPlugin(WorkerPlugin):  # type: ignore[misc]
    """Carries the roads to each worker once, also to one that joins later."""

    def __init__(self, roads: RoadSource) -> None:
        self.roads = roads

    def setup(self, worker: Any) -> None:
        keep_roads(self.roads)
        worker.log_event("abrp-geo roads", worker.address)


@contextmanager
def connected(address: str, roads: RoadSource, timeout_s: float) -> Iterator[Any]:
    """Yield a Dask client whose workers all have the roads."""
    try:
        client = Client(address, timeout=timeout_s, set_as_default=False)
    except (OSError, ValueError) as error:
        raise AbrpError(messages.scheduler_not_answering(address)) from error
    name = f"abrp-geo-{uuid.uuid4().hex}"
    with client:
        client.register_plugin(_RoadsPlugin(roads), name=name)
        try:
            yield client
        finally:
            # A worker that has just died cannot answer, and needs no tidying.
            with suppress(OSError, KeyError, ValueError):
                client.unregister_worker_plugin(name)
