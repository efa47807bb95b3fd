"""The pack and the sheets, as they leave the desk."""

import io
import zipfile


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
