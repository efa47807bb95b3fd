"""Sheets, radio orders and notices in other languages."""

import gettext
import io
import re
from datetime import datetime
from string import Formatter

import pytest
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from shapely import box

import abrp_geo
from abrp_geo import messages
from abrp_geo.messages.message import CATALOGUE
from abrp_geo.write.catalogues import FOLDER, english_forms, load_language
from abrp_geo.write.language import ENGLISH
from tests.messages.samples import sample
from tests.towns import Town
from tests.write.catalogues import SHIPPED, bare, updated
from tests.write.reading import rows, text_of
from tests.write.test_anonymity import as_release_2_saved_it


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


@pytest.mark.parametrize("code", SHIPPED)
def test_a_catalogue_has_every_message_and_every_placeholder(code):
    """It is compiled, and read back by Python's own gettext."""
    compiled = io.BytesIO()
    write_mo(compiled, read_po(io.BytesIO((FOLDER / f"{code}.po").read_bytes())), use_fuzzy=False)
    catalogue = gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
    catalogue.add_fallback(_Missing())
    for name, forms in english_forms().items():
        found = [catalogue.pgettext(name, bare(forms[0]))]
        if forms[1:]:
            found = [catalogue.npgettext(name, *map(bare, forms), count) for count in (1, 2)]
        assert [form and placeholders(form) for form in found] == [placeholders(forms[-1])] * len(
            found
        ), name
        assert load_language(code).render(sample(CATALOGUE[name]))


class _Missing(gettext.NullTranslations):
    def pgettext(self, *_):
        return None

    npgettext = pgettext


@pytest.mark.parametrize("code", ["", *SHIPPED])
def test_the_files_are_up_to_date(code):
    """If this fails, run `python -m tests.write.catalogues`, and translate what is new."""
    assert (FOLDER / (f"{code}.po" if code else "template.pot")).read_text("utf-8") == updated(code)


@pytest.mark.parametrize(
    ("code", "texts"),
    [
        ("en", ("14:05 on Sun 15 Mar", "1.3 km", "12,000 people", "2 h 05 min")),
        ("en-US", ("2:05 PM on Sun, Mar 15", "1.3 km", "12,000 people", "2 h 05 min")),
        ("es", ("14:05 del dom, 15 mar", "1,3 km", "12.000 personas", "2 h 05 min")),
        ("fr_CA", ("14 h 05 le dim. 15 mars", "1,3 km", "12 000 personnes", "2 h 05 min")),
        ("ja", ("3月15日(日) 14:05", "1.3 km", "12,000人", "2時間05分")),
    ],
)
def test_each_language_writes_times_and_numbers_its_own_way(code, texts):
    time = datetime(2026, 3, 15, 14, 5)
    said = (
        *(messages.time_on_day(time, time), messages.distance_in_kilometres(1.26)),
        *(messages.count_people(12_000), messages.time_since_start(7500)),
    )
    assert tuple(" ".join(load_language(code).render(one).split()) for one in said) == texts


def test_plain_english_is_that_of_the_terminal():
    for definition in CATALOGUE.values():
        assert ENGLISH.render(sample(definition)) == sample(definition).text


@pytest.fixture(scope="module")
def busy_plan(tmp_path_factory):
    """A revision with much to say, in a town where no name has a Latin letter."""
    town = Town(tmp_path_factory.mktemp("town")).grid()
    for number, (_, tags) in enumerate(town.ways):
        tags["name"] = str(number % 7) if number % 2 else f"通り{number % 5}"
    town.way((400, 0), (400, -900))
    calls = town.table(
        *((408, -200), (700, 610), (100, 790), (600, 390), (300, 190), (9000, 0)),
        id=[f"人{n}" for n in range(6)],
        people=[1, 2, 7, 1, 1, 1],
        wheelchairs=[0, 1, 0, 0, 0, 0],
        companions=[0, 1, 1, 0, 0, 0],
        priority=["green", "red", "green", "yellow", "green", "green"],
        deadline=["", "23:51", "", "", "", ""],
    ).assign(needs="酸素", party=["", "", "", "組", "組", ""], phone="03 0000")
    fleet = town.table(*[(50, -5)] * 3, id=["車1", "車2", "車3"], layouts="6+0+0; 3+1+0")
    plan = town.plan(
        calls,
        facility=town.table((50, -5), id="病院", opens="00:20"),
        vehicles=fleet.assign(offers="酸素", until="00:10"),
        walk=300,
        load_time=60,
        start="2026-03-14T23:50",
        timezone="UTC",
    )
    closures = town.closures(box(690, 590, 795, 605), name=["川"])
    return abrp_geo.replan(plan, 230, broken_down=["車2"], closures=closures, cancel=["人4"])


def spoken(pack):
    """All that drivers and callers get."""
    texts = [text_of(path) for path in (pack / "sheets").iterdir()]
    texts += [row["message"] for row in rows(pack / "notices.csv")]
    return " ".join(texts + [row["instruction"] + row["sheet"] for row in rows(pack / "radio.csv")])


def test_no_english_is_left_for_a_driver_or_a_caller(busy_plan, tmp_path):
    busy_plan.save(tmp_path, language="ja")
    names = {"OpenStreetMap", "contributors", "ODbL", "MGRS", "USNG", "UTC", "km", "PG"}
    assert set(re.findall("[A-Za-z]{2,}", spoken(tmp_path))) <= names
    assert "現在地" in spoken(tmp_path)
    assert '<html lang="ja" dir="ltr">' in (tmp_path / "sheets/車1.html").read_text("utf-8")


def test_the_rest_of_the_pack_stays_in_english(busy_plan, tmp_path):
    for code in ("en", "fr"):
        busy_plan.save(tmp_path / code, language=code)
    for name in ("map.html", "situation.html", "manifest.csv", "changes.csv", "gpx/車1.gpx"):
        assert (tmp_path / "en" / name).read_bytes() == (tmp_path / "fr" / name).read_bytes()
    assert abrp_geo.load_plan(tmp_path / "fr") == busy_plan


@pytest.mark.slow
def test_a_pack_keeps_its_language_until_another_is_named(cli, town, tmp_path):
    def notice(folder):
        return rows(tmp_path / folder / "notices.csv")[0]["message"].split()[0]

    town.grid().table((700, 795)).to_csv("calls.csv", index=False)
    where = ("--facility", "1,10.0005", "--roads", town.save(), "--capacity", 4)
    status, printed, _ = cli("plan", "calls.csv", *where, "--language", "pt", "--out", "a")
    assert (status, "1 person in 1 trip" in printed) == (0, True)
    cli("replan", "a", "--at", 5, "--out", "b")
    cli("render", "b", "--anonymous", "--out", "c")
    cli("render", "a", "--language", "en")
    assert list(map(notice, "abc")) == ["Be", "Espere", "Espere"]


def test_what_an_earlier_release_saved_is_said_to_stay_in_english(busy_plan, tmp_path):
    with pytest.warns(abrp_geo.AbrpWarning, match="stay in English"):
        as_release_2_saved_it(busy_plan, tmp_path).save(tmp_path / "pack", language="es")
    assert "Broken down: stay there." in spoken(tmp_path / "pack")


def own_catalogue(folder, *entries, header="Language: ru\\n"):
    plurals = "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 ? 1 : 2);"
    lines = ['msgid ""', f'msgstr "{header}Plural-Forms: {plurals}\\n"', ""]
    for code, *forms in entries:
        lines += [f'msgctxt "{code}"', 'msgid "x"']
        if forms[1:]:
            lines += ['msgid_plural "x"', *(f'msgstr[{n}] "{t}"' for n, t in enumerate(forms))]
        else:
            lines.append(f'msgstr "{forms[0]}"')
    (path := folder / "mine.po").write_text("\r\n".join(lines), "utf-8-sig")
    return path


def test_a_users_catalogue_has_its_own_plurals_and_stays_text(busy_plan, tmp_path):
    path = own_catalogue(
        tmp_path,
        ("count_people", "один", "{count} человека", "{count} человек"),
        ("column_people", "<script>{{7*7}}"),
        ("list_comma", "<i>"),
        ("distance_in_metres", "{metres}<m>"),
    )
    with pytest.warns(abrp_geo.AbrpWarning, match="lacks these messages"):
        busy_plan.save(tmp_path / "pack", language=path)
    counts = [load_language(path).render(messages.count_people(n)) for n in (1, 3, 25, 1022)]
    assert counts == ["один", "3 человека", "25 человек", "1\xa0022 человека"]
    page = (tmp_path / "pack/sheets/車3.html").read_text("utf-8")
    assert ("<script>" in page, "<m>" in page, page.count("<i>")) == (0, 0, page.count("</i>"))
    assert "<script>{7*7}" in text_of(page)
    assert abrp_geo.load_plan(tmp_path / "pack").language == str(path)
    busy_plan.save(tmp_path / "shared", language=path, anonymous=True)
    assert "mine.po" not in (tmp_path / "shared/plan.json").read_text("utf-8")


def test_a_catalogue_names_its_language_and_so_the_direction_of_its_text(tmp_path):
    entry = ("column_people", "أشخاص")
    assert (
        load_language(own_catalogue(tmp_path, entry, header="Language: ar\\n")).direction == "rtl"
    )
    for header in ("", "Language: \\n", "Language: klingon\\n"):
        with pytest.warns(abrp_geo.AbrpWarning, match="names no known language"):
            assert load_language(own_catalogue(tmp_path, entry, header=header)).tag == "en"


@pytest.mark.parametrize(
    "wrong", ["Kommt", "{vehicle} {Zeit}", "{vehicle} {time", "{vehicle.__class__} {time}", "{} {}"]
)
def test_a_translation_that_would_lose_a_fact_is_refused_by_its_line(tmp_path, wrong):
    path = own_catalogue(tmp_path, ("column_people", "Leute"), ("notice_comes", wrong))
    with pytest.raises(abrp_geo.InputError, match=r"mine\.po.*line 8 \(notice_comes\)"):
        load_language(path)


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (None, "cannot be opened"),
        (b"", "translates none"),
        (b"id,lat\n1,2\n", "not a gettext catalogue"),
        (b"\xde\x12\x04\x95\x00\xff\xfe", "not a gettext catalogue"),
        (b'msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=(1/(n-7));\\n"', "not a gettext"),
        (b'msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=exit();\\n"', "not a gettext"),
        (b'msgid ""\nmsgstr "Content-Type: text/plain; charset=nope\\n"\nmsgid "a"', "mine.po"),
        ((FOLDER / "template.pot").read_bytes(), "translates none"),
        (b"#" * 2_000_001, "larger than 2 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_catalogue_is_refused_before_planning(cli, tmp_path, content, error):
    if content is not None:
        (tmp_path / "mine.po").write_bytes(content)
    status, _, said = cli("plan", "absent.csv", "--facility", "1,1", "--language", "mine.po")
    assert (status, error in said, (tmp_path / "abrp-plan").exists()) == (2, True, False)


@pytest.mark.parametrize("code", ["de", "Spanish", "es-ZZ-x y"])
def test_a_language_that_does_not_ship_is_refused(cli, code):
    status, _, said = cli("serve", "--language", code)
    assert (status, "en, es, fr, pt, ja" in said) == (2, True)
