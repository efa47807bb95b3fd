"""A name beside the street may be the building's, or that of a town which the map lacks."""

import random

import pytest

from tests.support import seeds

HOUSE = "Rua das Oliveiras 12"
EXACT, MARKED = ((f"{HOUSE}, Vila Alta", state) for state in ("exact", "marked"))


@pytest.fixture
def village(town):
    """Vila Alta has no postcodes. One of its streets, and a café, are named after other towns."""
    town.way((0, 0), (1200, 0), name="Rua das Oliveiras")
    town.way((0, 900), (1200, 900), name="Rua de Braga")
    town.way((320, 0), (320, -400), name="Rua do Moinho")
    town.house((300, 15), "Rua das Oliveiras", 12)
    town.node((400, 100), place="village", name="Vila Alta")
    town.node((1100, 800), amenity="cafe", name="Sintra")
    return town


def after_the_house(town, *endings, **columns):
    found = town.matches(*(HOUSE + ending for ending in endings), **columns)
    return dict(zip(endings, found.values(), strict=True))


def test_another_town_is_refused_whatever_stands_beside_it(village):
    endings = [
        *(", Ribeira Nova", ", 4999-111 Ribeira Nova", " 4999-111 RIBEIRA NOVA", ", 4999 Ribeira"),
        *(", Ribeira Nova, 4999-111", ", 4999-111 ribeira nova", ", 4999-111 Ribeira, Portugal"),
        *(", Braga", ", 4700-001 Braga", ", 47000 Braga", " Braga 4700", ", 2710-001 Sintra"),
        *(", 89073 Ulm", ", Praha 6", ", 75015 Paris Cedex 15", ", 1234 AB Zwolle"),
        *(", Garden Grove, CA 92840", ", Falls Church VA 22046", ", Norwich NR10 4AB"),
        *(" Apartado 5 Ribeira Nova", ", Lar de Idosos, Ribeira Nova", ", Mannheim", ", Halle"),
        *(" - Braga (BR)", " Braga"),
    ]
    assert after_the_house(village, *endings) == dict.fromkeys(endings)
    before = [f"4999-111 Ribeira Nova, {HOUSE}", f"г. Тверь, {HOUSE}"]
    assert village.matches(*before) == dict.fromkeys(before)
    assert after_the_house(village, ", Ribeira Nova", postcode="4999-111") == {
        ", Ribeira Nova": None
    }
    assert "not in Ribeira Nova" in village.locate(f"{HOUSE}, 4999-111 Ribeira Nova")[0]


def test_what_may_be_a_town_is_never_exact(village):
    endings = [", ribeira nova", ", Ulm", ", Kettering", ", Sintra", ", Casa Branca"]
    endings += [", 4999-111 Ribeira Nova, Vila Alta", ", Moinho"]
    assert after_the_house(village, *endings) == dict.fromkeys(endings, MARKED)
    assert village.matches(f"Ribeira Nova, {HOUSE}") == {f"Ribeira Nova, {HOUSE}": MARKED}


def test_what_is_no_name_or_is_borne_out_stays_exact(village):
    village.node((330, 30), amenity="nursing_home", name="Girassol")
    endings = [", 4999-111", ", 4999-111 Vila Alta", ", Vila Alta, Portugal", ", Flat 3, 2nd floor"]
    endings += [", Girassol", ", Aurora, Vila Alta", ", Vila Atla"]
    endings += [", Upper Level", ", Second Floor", ", c/o Silva"]
    assert after_the_house(village, *endings) == dict.fromkeys(endings, EXACT)


BUILDINGS = [
    *("Hoivakoti Aurinko", "Palvelutalo Koivu", "Sunnyside Care Home", "Seniorenheim Sonnenhof"),
    *("EHPAD Les Tilleuls", "Lar de Idosos São José", "Residenza Serena", "Äldreboende Solgården"),
    *("Woonzorgcentrum De Linde", "Dom Pomocy Społecznej", "Domov pro seniory", "Oak Lodge"),
    *("Пансионат Забота", "Residencia Los Olivos", "Plejehjemmet Solbakken", "Hotel Bristol"),
]


@pytest.mark.parametrize("form", [", {}", " ({})", " - {}", ", {}, 3. krs", ", {}, 4999-111"])
def test_a_building_after_the_number_is_placed_and_marked(village, form):
    endings = [form.format(name) for name in BUILDINGS]
    assert after_the_house(village, *endings) == dict.fromkeys(endings, MARKED)


def test_a_building_before_the_street_changes_nothing(village):
    village.way((0, 300), (1200, 300), name="Koulukatu")
    village.house((300, 310), "Koulukatu", 5)
    typed = [f"{name}, {HOUSE}" for name in BUILDINGS]
    assert village.matches(*typed) == dict.fromkeys(typed, EXACT)
    no_comma, other_street = village.locate("Hoivakoti Ilta Koulukatu 5", "Koti Pieni Koulukatu 5")
    assert no_comma == ("number", 300, 310)
    assert "no street" in other_street


def test_a_building_that_is_named_like_a_street_does_not_take_the_number(village):
    village.house((100, 910), "Rua de Braga", 12)
    typed = ["Residence Braga, 12 Rua das Oliveiras", "12 Rua das Oliveiras Lar de Idosos"]
    assert village.locate(*typed) == [("number", 300, 15)] * 2


def test_the_map_teaches_what_is_a_building(village):
    village.node((330, 30), amenity="nursing_home", name="Quinta Girassol Dourado")
    for x, name in enumerate(["Ubytovna Sever", "Ubytovna Jih", "Santa Rita", "Santa Ana"]):
        village.node((1000 + x, -500), building="yes", name=name)
    assert after_the_house(
        village, ", Girassol Dourado", ", Ubytovna Slunce", ", Santa Comba", ", Girassol Novo"
    ) == {
        ", Girassol Dourado": MARKED,
        ", Ubytovna Slunce": MARKED,
        ", Santa Comba": None,
        ", Girassol Novo": None,
    }


def test_a_postcode_counts_only_if_the_map_has_it_there(village):
    village.house((300, 15), "Rua das Oliveiras", 12, postcode="4999-111")
    assert after_the_house(
        village, ", Oak Lodge, 4999-111", ", 4999-111 Ribeira Nova", ", 4999-222 Ribeira Nova"
    ) == {
        ", Oak Lodge, 4999-111": EXACT,
        # Two villages may share it.
        ", 4999-111 Ribeira Nova": MARKED,
        ", 4999-222 Ribeira Nova": None,
    }


def test_a_town_is_not_taken_for_the_street_that_is_named_after_it(village):
    village.house((100, 910), "Rua de Braga", 9)
    typed = ["Rua Ignota, 9, Braga", "Rua Ignota 9 Braga", "Rua Ignota, 9 - Braga"]
    assert village.matches(*typed) == dict.fromkeys(typed)
    assert village.matches(f"Braga, {HOUSE}") == {f"Braga, {HOUSE}": MARKED}


def test_a_junction_or_a_place_in_another_town_is_refused(village):
    typed = ["Rua das Oliveiras & Rua do Moinho, 4700-001 Braga", "Sintra, 4999-111 Ribeira Nova"]
    assert village.matches(*typed) == dict.fromkeys(typed)


def test_a_district_that_the_extract_cuts_off_is_possible_only_nearby(village):
    for name, x in (("Cimo", 0), ("Fundo", 9000)):
        edge = [("way", village.outline((x, -200), (x, 600)), "outer")]
        tags = {"type": "boundary", "boundary": "administrative", "admin_level": "10"}
        village.relations.append((edge, tags | {"name": name}))
    assert after_the_house(village, ", Cimo", ", Fundo") == {", Cimo": MARKED, ", Fundo": None}


@pytest.mark.parametrize("seed", seeds(10))
def test_a_made_up_town_is_never_an_exact_match(village, seed):
    chance = random.Random(seed)

    def word():
        syllables = range(chance.randint(2, 4))
        return "".join(chance.choice("bdgmnprvz") + chance.choice("aeiou") for _ in syllables)

    forms = ["{0}, {1}", "{0}, {2} {1}", "{0} {2} {1}", "{0}, {1} {2}", "{1}, {0}", "{2} {1}, {0}"]
    typed = [
        chance.choice(forms).format(
            HOUSE,
            chance.choice([str.title, str.upper, str.lower])(f"{word()} {word()}"),
            chance.choice(["4999-111", "49991", "4999", "NR10 4AB", "K1A 0B1"]),
        )
        for _ in range(200)
    ]
    assert [text for text, found in village.matches(*typed).items() if found == EXACT] == []
