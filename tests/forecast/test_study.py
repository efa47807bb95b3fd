import os
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster
from shapely import box

import abrp_geo
from abrp_geo.forecast import task, workers
from tests.support import real_data


@pytest.fixture
def inputs(town):
    town.grid()
    return {
        "people": 15,
        "facility": town.table((50, -5), (750, 805), id=["south", "north"]),
        "capacity": 5,
        "vehicles": [1, 2],
        "closures": [None, town.closures(box(250, 250, 550, 550))],
        "incidents": 3,
        "deadline": 1500,
        "roads": town.save(),
    }


def serial(**inputs):
    with ThreadPoolExecutor(1) as executor:
        return abrp_geo.study(**inputs, executor=executor)


@pytest.mark.slow
def test_every_option_meets_the_same_incidents_on_any_executor(inputs, town):
    study = serial(**inputs)
    assert len(study.runs) == 2 * 2 * 2 * 3
    run = study.runs[2]
    requests = town.table(*[(0, 0)] * 15).assign(
        **dict(zip(("lon", "lat"), zip(*study.incidents[run.incident], strict=True), strict=True))
    )
    assert town.plan(requests, capacity=5).summary.last_arrival_s == run.last_arrival_s
    assert study.table().groupby("closures").unserved_people.sum().tolist()[0] > 0
    assert abrp_geo.study(**inputs).runs == study.runs
    with ThreadPoolExecutor(3) as threads:
        assert abrp_geo.study(**inputs, executor=threads).runs == study.runs


@pytest.mark.slow
def test_a_study_for_the_last_arrival_does_not_reuse_the_runs_for_the_mean(inputs, tmp_path):
    inputs |= {"method": "ordered", "closures": None, "vehicles": [1], "out": tmp_path / "study"}
    mean, last = (serial(**inputs, objective=objective) for objective in ("mean", "last"))
    sooner = mean.table().last_arrival_s - last.table().last_arrival_s
    assert sooner.min() >= 0 < sooner.max()
    assert "minimise the last arrival" in str(last)
    for run, p90_s in zip(last.runs, last.table().p90_arrival_s, strict=True):
        assert p90_s == np.quantile(run.arrivals_s, 0.9, method="inverted_cdf")


@pytest.mark.slow
def test_a_worker_with_no_cache_is_sent_the_roads(inputs, monkeypatch):
    expected = serial(**inputs)
    monkeypatch.setattr(task, "_roads", {})
    monkeypatch.setattr(task.cache, "fetch", lambda *_: None)
    assert serial(**inputs).runs == expected.runs


@pytest.mark.slow
def test_a_killed_study_loses_and_repeats_nothing(town, tmp_path, monkeypatch):
    inputs = {
        "people": 30,
        "facility": town.grid().latlon(50, -5),
        "capacity": 8,
        "vehicles": [1, 2],
        "incidents": 20,
        "roads": str(town.save()),
    }
    script = (
        "import abrp_geo, concurrent.futures as futures, os, sys\n"
        "os.fsync = lambda _, calls=[]: calls.append(1) or len(calls) < 7 or os._exit(9)\n"
        f"abrp_geo.study(**{inputs!r}, out=sys.argv[1], executor=futures.ThreadPoolExecutor(1))"
    )
    expected = serial(**inputs)
    assert (
        subprocess.run(
            [sys.executable, "-c", script, tmp_path / "out"], capture_output=True
        ).returncode
        == 9
    )
    with (tmp_path / "out/.abrp-geo-runs.jsonl").open("a") as journal:
        journal.write('{"cut short')
    planned, run_task = [], workers.run_task
    monkeypatch.setattr(workers, "run_task", lambda *run: planned.append(run) or run_task(*run))
    for _ in range(2):
        assert serial(**inputs, out=tmp_path / "out").runs == expected.runs
        assert len(planned) == 40 - 7
    assert len((tmp_path / "out/study.csv").read_text().splitlines()) == 41


@pytest.mark.slow
def test_dask_gives_the_serial_results_when_a_worker_dies(inputs, tmp_path):
    inputs |= {"incidents": 25}
    journal = tmp_path / "out/.abrp-geo-runs.jsonl"
    addresses = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    # The workers' own cache is empty, so their roads can only have been sent.
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            env={"ABRP_GEO_CACHE": str(tmp_path / "empty")},
            **addresses,
        ) as cluster,
        Client(cluster) as client,
    ):
        victim = next(iter(client.run(os.getpid).values()))

        def kill_in_mid_study():
            while not (journal.exists() and journal.stat().st_size):
                time.sleep(0.01)
            os.kill(victim, 9)

        threading.Thread(target=kill_in_mid_study, daemon=True).start()
        study = abrp_geo.study(**inputs, scheduler=cluster.scheduler_address, out=tmp_path / "out")
        assert victim not in client.run(os.getpid).values()
        deliveries = [worker for _, worker in client.get_events("abrp-geo roads")]
    assert study.runs == serial(**inputs).runs
    assert 2 <= len(deliveries) == len(set(deliveries)) <= 3


@pytest.mark.slow
def test_porto_alegre_by_forecast_and_by_study():
    question = {"people": 500, "facility": (-30.0393, -51.2073), "capacity": 20, "deadline": 14_400}
    question |= {
        "roads": real_data("osm/porto-alegre.osm.pbf"),
        "population": real_data("points/poa_hexgrid.csv"),
    }
    needed = abrp_geo.forecast_fleet(**question).fits[0].smallest_fleet
    finding = abrp_geo.study(
        **question, vehicles=range(needed - 2, needed + 2), incidents=10
    ).findings[0]
    assert abs(finding.smallest_fleet - needed) <= 1
    assert "agree" in finding.remark


@pytest.mark.slow
def test_people_with_no_bed_are_called_so_and_no_fleet_is_enough(demo, tmp_path):
    facility = Path(__file__).parents[1] / "cases/standing/five-beds.csv"
    question = {"vehicles": 3, "incidents": 1, "deadline": 7200, "out": tmp_path}
    region = {"roads": demo["roads"], "bbox": (7.405, 43.724, 7.44, 43.752)}
    study = serial(people=30, facility=facility, capacity=10, **question, **region)
    (finding,), (run,) = study.findings, study.runs
    assert (finding.smallest_fleet, finding.forecast_fleet) == (None, None)
    assert not study.table().meets_deadline[0]
    for text in (str(study), (tmp_path / "report.html").read_text("utf-8")):
        assert "No fleet is enough: 25 of the 30 people have no bed." in text
        assert "by road" not in text

    # A run of release 2 does not say why they are unserved, so it is planned again.
    journal = tmp_path / ".abrp-geo-runs.jsonl"
    journal.write_text(
        journal.read_text().replace(',"people_without_a_bed":25,"late_people":0', "")
    )
    assert "without_a_bed" not in journal.read_text()
    assert serial(people=30, facility=facility, capacity=10, **question, **region).runs == (run,)


@pytest.fixture
def plain(inputs, town):
    # With walks there is no forecast to wait for.
    return inputs | {"facility": town.latlon(50, -5), "closures": None, "walk": 1, "incidents": 2}


def test_the_smallest_that_was_tried_is_not_called_the_smallest_needed(plain):
    searched = serial(**plain | {"vehicles": None, "deadline": 700})
    (finding,) = searched.findings
    assert finding.smallest_fleet == finding.too_few + 1 > 1
    assert "Fewer may do" not in str(searched)
    listed = serial(**plain | {"vehicles": [14, 15], "deadline": 700})
    assert "14 or fewer" in str(listed)
    assert "they did in 2 of 2 made-up incidents. Fewer may do" in str(listed)


def test_one_hopeless_incident_in_twenty_does_not_rule_out_a_larger_fleet(plain):
    study = serial(**plain | {"vehicles": [1], "deadline": 10, "incidents": 20})
    first, *rest = study.runs
    no_bed = replace(first, unserved_people=1, people_without_a_bed=1)
    unlucky = replace(study, runs=(no_bed, *rest))
    assert "No fleet that was tried is enough" in str(unlucky)
    assert "over 1" in str(unlucky)


def test_no_fleet_is_enough_if_most_are_cut_off(plain, town):
    study = serial(**plain | {"closures": town.closures(box(-20, 100, 820, 900))})
    assert study.findings[0].smallest_fleet is None
    assert re.match(r"No fleet is enough: \d+(\.\d)?% of the people cannot be fetched", str(study))


@pytest.mark.slow
def test_facilities_together_with_walks_and_zones(inputs, town, tmp_path):
    facilities = town.table((50, -5), (750, 805), id=["south", "north"], beds=[8, 8])
    zones = town.closures(box(150, 150, 650, 650), name=["centre"], time=[600])
    inputs |= {"facility": facilities, "closures": None, "vehicles": [2], "deadline": 9000}
    inputs |= {"together": True, "zones": zones, "out": tmp_path / "study"}
    doors, walks = (serial(**inputs, walk=walk) for walk in (0, 300))
    assert [(f.option.facility, f.smallest_fleet) for f in walks.findings] == [("south + north", 2)]
    assert all(150 <= c <= 650 for lon, lat in walks.incidents[0] for c in town.xy(lat, lon))
    assert all(second > 600 for run in walks.runs for second in run.arrivals_s)
    assert walks.table().drive_s.sum() < doors.table().drive_s.sum()
    assert not serial(**inputs | {"together": False}).findings[0].smallest_fleet


@pytest.mark.slow
def test_other_processes_walk_on_the_same_footpaths(plain, town):
    town.way((100, 0), (100, 100), (200, 100), (300, 200), highway="footway")
    plain |= {"walk": 300, "roads": town.save()}
    assert abrp_geo.study(**plain).runs == serial(**plain).runs


@pytest.mark.slow
def test_a_report_opens_with_its_answer_and_its_maps_share_one_scale(inputs, tmp_path):
    study = serial(**inputs, out=tmp_path / "study")
    page = (tmp_path / "study/report.html").read_text("utf-8").partition("<body>")[2]
    order = ["town.osm, made on", "3 made-up incidents", "assumes", "<table", "Appendix", "β", "κ"]
    assert sorted(order, key=page.index) == order
    legends = re.findall(r"<figcaption>((?:(?!<figcaption>).)*?unserved)", page, re.DOTALL)
    assert len(legends) == len(study.findings) == 4
    assert len(set(legends)) == 1


@pytest.mark.slow
def test_runs_are_made_again_when_a_facility_begins_to_accept_people(inputs, town, tmp_path):
    inputs |= {"closures": [None], "vehicles": [2], "incidents": 1, "out": tmp_path / "study"}
    for accepts, unserved in (("red", 15), ("green", 0)):
        study = serial(**inputs | {"facility": town.table((50, -5), accepts=[accepts])})
        assert [run.unserved_people for run in study.runs] == [unserved]
