import pytest
from shapely import box

from tests.towns import Town

AWKWARD = ["{{7*7}}", "{% raw", "</script><img src=x>", "${x}`\\n", "渋谷", "شارع", "=1+1", "<!--"]


@pytest.fixture(scope="session")
def awkward_plan(tmp_path_factory):
    """Every text that a user or a mapper controls is one that could break a page."""
    town = Town(tmp_path_factory.mktemp("town")).grid()
    for _, tags in town.ways:
        tags["name"] = " ".join(AWKWARD)
    people = [(100 + 80 * step, 190 + 50 * step) for step in range(7)] + [(100, 700)]
    requests = town.table(
        *people,
        id=AWKWARD,
        name=[f"Name {t}" for t in AWKWARD],
        notes=[f"{t} note" for t in AWKWARD],
    )
    requests = requests.assign(priority=["red", "green"] * 4, phone="0555", age=range(8))
    requests["deadline"] = ["09:00"] * 3 + ["18:00", *[""] * 4]
    fleet = town.table((50, -5), (50, -5), id=["../</script>", "CON"], capacity=3)
    closures = town.closures(box(50, 650, 150, 750), name=["{{7*7}}</script>"])
    facility = town.table((50, -5), id="=h", name="</script>${h}")
    return town.plan(
        requests,
        facility=facility,
        vehicles=fleet,
        closures=closures,
        start="2026-03-14T09:00+01:00",
    )


@pytest.fixture(scope="session")
def awkward_pack(awkward_plan, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pack")
    awkward_plan.save(folder, geojson=True)
    return folder


@pytest.fixture
def two_trips(town):
    """One bus, which brings in a and b on its first trip, and c and d on its second."""
    homes = (300, 190), (700, 610), (100, 790), (600, 390)
    calls = town.grid().table(*homes, id=list("abcd"), people=[1, 3, 2, 2], phone="0555 0101")
    plan = town.plan(calls, capacity=4, start="2026-03-14T09:00", load_time=30)
    assert [{stop.id for stop in trip.stops} for trip in plan.trips] == [{"a", "b"}, {"c", "d"}]
    return plan


@pytest.fixture
def open_page(browser):
    """Opens a file offline. The test fails if the page logs an error or asks for anything."""
    complaints, context = [], browser.new_context(offline=True)

    def open_page(path, width=1280, height=800):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.on(
            "console", lambda message: message.type == "error" and complaints.append(message.text)
        )
        page.on("pageerror", complaints.append)
        page.on(
            "request",
            lambda request: request.url != path.as_uri() and complaints.append(request.url),
        )
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert complaints == []
