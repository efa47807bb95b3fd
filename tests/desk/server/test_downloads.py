"""The pack and the sheets, as they leave the desk."""

import io
import zipfile

import pytest


@pytest.mark.slow
def test_the_downloads_are_the_pack_and_the_pack_without_names(open_desk, town):
    desk = open_desk().set_up(town)
    desk.put_in_force()

    def unzipped(address):
        archive = zipfile.ZipFile(io.BytesIO(desk.raw("GET", desk.path + address)[1]))
        return {name.partition("/")[2]: archive.read(name) for name in archive.namelist()}

    pack, whole = desk.folder / desk.state()["plan"], unzipped("pack.zip")
    for name in ("plan.json", "map.html", "sheets/bus-1.html", "notices.csv"):
        assert whole[name] == (pack / name).read_bytes()
    assert b"Name 3" in whole["plan.json"]
    anonymous = unzipped("pack.zip?anonymous")
    assert anonymous.keys() == whole.keys()
    assert not any(b"Name 3" in content for content in anonymous.values())
    assert [desk.raw("GET", f"{desk.path}sheets?of={of}")[0] for of in "12x"] == [200, 400, 400]


@pytest.mark.slow
def test_the_desk_speaks_to_drivers_and_callers_in_its_language(open_desk, town, tmp_path):
    def spoken(desk):
        state = desk.state()
        plan, sheets = desk.document(state["plan"]), desk.raw("GET", f"{desk.path}sheets?of=0,1")[1]
        assert plan["understood"].startswith("Understood")
        orders = [task["text"] for task in state["todo"] if task["kind"] == "order"]
        return orders[-1], plan["calls"][-1]["message"], sheets.decode()

    desk = open_desk(tmp_path / "desk", None, "es").set_up(town)
    desk.put_in_force()
    desk.change(broken_down=["bus-2"])
    order, notice, sheets = spoken(desk)
    assert (order, notice[:19]) == ("Averiado: quédese ahí.", "Espere en su puerta")
    assert sheets.count("<article>") == 2
    assert "Viaje 1 de" in sheets
    desk.end()
    # It is kept without the flag, also through an undo.
    desk = open_desk()
    desk.change(undo=True)
    assert spoken(desk)[0].startswith("Ignore el último cambio.")
    assert desk.saved().language == "es"
