import threading
from types import SimpleNamespace

import pytest

import abrp_geo
from tests.roads.stand_in import Map, StandIn


@pytest.fixture(scope="session")
def monaco():
    return Map(abrp_geo.demo_inputs()["roads"])


@pytest.fixture
def server(monaco, tmp_path, monkeypatch):
    http = StandIn()
    http.map = monaco
    for name in ("ABRP_GEO_OVERPASS_URL", "ABRP_GEO_NOMINATIM_URL"):
        monkeypatch.setenv(name, f"http://127.0.0.1:{http.server_port}")
    monkeypatch.setenv("ABRP_GEO_CACHE", str(tmp_path / "cache"))
    clock = SimpleNamespace(sleep=http.waits.append)
    monkeypatch.setattr("abrp_geo.roads.sources.servers.time", clock)
    threading.Thread(target=http.serve_forever, args=(0.02,), daemon=True).start()
    yield http
    http.shutdown()
    http.server_close()
