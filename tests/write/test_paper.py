"""Every page, printed to a PDF and read back, and the sheets on a phone."""

import re
from collections import Counter

import pytest

import abrp_geo
from tests.standing.city import City
from tests.towns import Town

PAPERS = ("A4", "Letter")
LONG = "Rindergesundheitsüberwachungsgesetz" * 3
# Printers cannot reach the very edge. In points.
MARGIN = 22


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """A folder of every kind of page, with long names, long notes and wide tables."""
    folder = tmp_path_factory.mktemp("pages")
    town = Town(folder).grid(size=6)
    town.ways[0][1]["name"] = LONG
    homes = [(60 + 37 * n, 195 + 200 * (n % 5)) for n in range(30)]
    calls = town.table(*homes, name=["Ann", LONG] * 15, phone="+44 20 7946 0001", people=10)
    calls = calls.assign(notes=["", f"Ring twice. {LONG} " * 4, ""] * 10, needs="oxygen")
    calls = calls.assign(priority=["red", "yellow", "green"] * 10, deadline="23:58")
    facility = town.table((50, -5), id="The general hospital of the northern districts")
    options = {"roads": town.save(), "drive_on": "right", "load_time": 20}
    inputs = options | {"vehicles": 2, "start": "2026-03-14T23:50"}
    first = abrp_geo.plan(calls, facility, 150, **inputs)
    revised = abrp_geo.replan(first, 600, late={"bus-1": 700})
    for code in ("en", "fr"):
        revised.save(folder / code, language=code)
    abrp_geo.compare(calls, facility, 150, **inputs).save(folder)
    study = {"vehicles": [1, 2], "incidents": 2, "deadline": 900, "method": ["gr", "ordered"]}
    abrp_geo.study(12, facility, [3, 6], **options, **study, out=folder)
    (folder / "city").mkdir()
    city = City(folder / "city")
    points = city.table((400, 405), name=[LONG])
    city.ask(share=0.02, points=points, walk=2000, deadline=20_000).save(folder / "standing")
    return folder


def printed(page, paper):
    """The text of each printed page, and those of its letters that a printer would cut off."""
    import pypdfium2

    texts, outside = [], []
    for sheet in pypdfium2.PdfDocument(page.pdf(format=paper)):
        letters, width = sheet.get_textpage(), sheet.get_width()
        texts.append(letters.get_text_range())
        for index in range(letters.count_chars()):
            left, _, right, _ = letters.get_charbox(index)
            if right > left and not MARGIN < left < right < width - MARGIN:
                outside.append(letters.get_text_range(index, 1))
    return texts, "".join(outside).strip()


def squeezed(text):
    return re.sub(r"\s", "", text)


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize(
    "name",
    [
        *(
            "compare.html",
            "report.html",
            "standing/report.html",
            "en/situation.html",
            "en/map.html",
        ),
        *("en/sheets/bus-1.html", "fr/sheets/bus-2.html"),
    ],
)
def test_every_number_of_every_table_is_printed_whole(open_page, pages, name, paper):
    page = open_page(pages / name)
    cells = page.locator("td:visible, dd:visible").all_inner_texts()
    wanted = Counter(re.findall(r"\d+", " ".join(cells)))
    texts, outside = printed(page, paper)
    assert wanted
    assert (wanted - Counter(re.findall(r"\d+", " ".join(texts))), outside) == (Counter(), "")


@pytest.mark.parametrize("paper", PAPERS)
def test_every_page_of_a_sheet_says_whose_and_which_it_is(open_page, pages, paper):
    page = open_page(pages / "en/sheets/bus-1.html")
    texts, _ = printed(page, paper)
    assert len(texts) >= page.locator("section").count() + 2
    for text in map(squeezed, texts):
        assert re.search(r"bus-1·Trip\dof\d", text)
        assert "Revision1,at00:00onSun15Mar" in text


def test_a_long_note_does_not_squeeze_the_other_columns(open_page, pages):
    def widths():
        return [cell.bounding_box()["width"] for cell in page.locator("thead th").all()[:5]]

    page = open_page(pages / "en/sheets/bus-1.html", 703, 1000)
    page.emulate_media(media="print")
    with_notes = widths()
    page.evaluate("document.querySelectorAll('.note').forEach((note) => note.remove())")
    assert widths() == with_notes


@pytest.mark.parametrize("paper", PAPERS)
def test_each_of_a_studys_maps_is_printed_under_its_own_title(open_page, pages, paper):
    texts, _ = printed(open_page(pages / "report.html"), paper)
    parts = [re.findall(r"seats, \d vehicles?|or more unserved", t) for t in texts]
    kinds = ["".join(part[0] for part in own) for own in parts]
    assert "".join(kinds) == "so" * 4
    assert all(re.fullmatch("(so)*", own) for own in kinds)


def test_the_printed_map_has_its_streets(open_page, pages):
    import pypdfium2

    page = open_page(pages / "en/map.html")
    page.wait_for_function("!backgroundLayer.isLoading()")
    first = pypdfium2.PdfDocument(page.pdf(format="A4"))[0]
    pictures = first.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE], max_depth=9)
    assert sum(picture.get_px_size() == (256, 256) for picture in pictures) >= 2


@pytest.mark.parametrize("name", ["en/sheets/bus-1.html", "fr/sheets/bus-2.html"])
def test_nothing_of_a_sheet_is_off_the_edge_of_a_phone(open_page, pages, name):
    page = open_page(pages / name, 320, 600)
    beyond = """[...document.querySelectorAll("body *:not(svg *)")]
        .filter((one) => one.getBoundingClientRect().right > 320 || one.scrollWidth > 320).length"""
    assert (page.evaluate(beyond), page.evaluate("document.documentElement.scrollWidth")) == (
        0,
        320,
    )
