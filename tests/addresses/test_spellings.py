"""One house on each of many streets, and the ways in which people write it."""

import pytest

from tests.towns import Town

# The map's name, the number, and then what must find it.
FOUND = [
    (
        "East Fort Avenue",
        "1200",
        "1200 E Fort Ave|1200 e. fort av.|1200 FORT AVE|1200 Ft Ave Apt 4",
    ),
    ("High Street", "12", "Flat 3, 12 High St|3/12 High Street|12 High St #4|High Street 12"),
    (
        "Church Lane",
        "7",
        "7 Church Ln, 2nd floor|7, Church Lane|7 Chruch Lane|7 Church Lane SW1A 1AA",
    ),
    ("Saint Paul Street", "301", "301 St Paul St|301 St. Paul Street|301 Saint Paul"),
    (
        "Southeast 12th Avenue",
        "45",
        "45 SE 12th Ave|45 S.E. 12 Ave|45 SE Twelfth Avenue|45 12th Ave SE",
    ),
    ("O'Donnell Street", "9", "9 ODonnell St|9 O’Donnell St|9 O Donnell Street|9 ODONNELLST"),
    ("Martin Luther King Junior Boulevard", "5", "5 MLK Jr Blvd|5 Martin Luther King Blvd"),
    ("North Avenue", "20", "20 North Ave"),
    ("Mühlenstraße", "4a", "Muehlenstr. 4a|MUHLENSTRASSE 4 A|Mühlen Straße 4A|4a Mühlenstrase"),
    ("Karl-Marx-Allee", "33", "Karl Marx Allee 33|K.-Marx-Allee 33|Marxallee 33, 3. OG"),
    ("Austraße", "7", "Austr. 7|Austrasse Nr. 7|Wohnung 3, Austraße 7|Austraße 7/2/14"),
    ("Rue de l'Église", "3 bis", "3 bis rue de l Eglise|3bis, r. de l’église|3 bis rue Eglise"),
    ("Boulevard Saint-Michel", "10", "10 bd St Michel|10, boul. Saint Michel, appt 12"),
    ("Via Giuseppe Verdi", "5", "Via Verdi 5|V. G. Verdi, 5|VIA VERDI GIUSEPPE 5|via verdi n. 5"),
    ("Piazza San Babila", "1", "P.za S. Babila 1|piazza san babila, 1/A|San Babila 1"),
    ("Viale XX Settembre", "8", "V.le 20 Settembre 8|Viale Venti Settembre, 8"),
    ("Calle de Alcalá", "21", "C/ Alcala 21|Calle Alcalá, 21, 3º B|Alcalá nº 21"),
    ("Calle 26", "13-19", "Calle 26 # 13-19|Cl 26 No. 13-19"),
    (
        "Avenida Doutor Nilo Peçanha",
        "2500",
        "Av. Dr. Nilo Pecanha, 2500|Av Nilo Peçanha 2500 apto 301",
    ),
    ("Kerkstraat", "14", "Kerkstr 14|kerkstraat 14 hs"),
    ("Drottninggatan", "50", "Drottningg. 50|Drottninggatan 50, 2 tr"),
    (
        "Mannerheimintie",
        "14-20",
        "Mannerheimintie 16|Mannerheimintie 14–20, 3. krs|Manerheimintie 14",
    ),
    ("улица Ленина", "15", "ул. Ленина, д. 15, кв. 3|Ленина ул 15|Ленина 15|ulitsa Lenina 15"),
    ("ulica Marszałkowska", "10", "ul. Marszalkowska 10/4|Marszałkowska 10 m. 4"),
    ("Atatürk Caddesi", "12", "Ataturk Cad. No:12|ATATÜRK CD. 12"),
    ("Jalan Merdeka", "8", "Jl. Merdeka No. 8"),
    ("中山路", "100", "中山路100号|中山路１００號"),
    ("شارع النيل", "12", "١٢ شارع النيل|شارع النيل 12"),
    ("테헤란로", "152", "테헤란로 152|테헤란로152"),
    ("Rue Neuve - Nieuwstraat", "2", "Nieuwstraat 2|2 rue Neuve"),
    ("Vodičkova", "704/36", "Vodickova 36|Vodičkova 704/36"),
    ("Avenue du 3 Septembre", "126", "126 Avenue du Trois Septembre|126 av. du trois-septembre"),
    ("Rue du Dix-Neuf Mars", "4", "4 rue du 19 Mars"),
    ("Rua 25 de Abril", "9", "Rua Vinte e Cinco de Abril 9"),
    ("Calle Dos de Mayo", "6", "Calle 2 de Mayo 6"),
    ("Corso 28 Aprile", "3", "Corso Ventotto Aprile 3"),
    ("West 42nd Street", "11", "11 W Forty-Second St|11 West Forty Second Street"),
]
# Each resembles one of the above, and is somewhere else.
REFUSED = [
    *("1200 W Fort Ave", "1200 Old Fort Ave", "12 Upper High Street", "12 High Bridge Street"),
    *("301 Paul Street", "45 SE 13th Ave", "45 NE 12th Ave", "Via Monte Verdi 5"),
    *("Via Mario Verdi 5", "Via Verdi Rossi 5", "Alte Mühlenstraße 4a", "Anna-Marx-Allee 33"),
    *("Flat 12 High Street", "High Street", "14 High Street", "Calle 27 # 13-19", "中山北路100号"),
    *("126 Avenue du Quatre Septembre", "Rua Vinte de Abril 9", "11 W Forty-Third St"),
    *("Viale XXV Settembre 8", "12", "Street", "?", "the", "1" * 5_000, "a " * 3_000, "& / &"),
]


@pytest.fixture(scope="module")
def streets(tmp_path_factory):
    town = Town(tmp_path_factory.mktemp("streets"))
    for row, (name, number, _) in enumerate(FOUND):
        town.way((0, 500 * row), (900, 500 * row), name=name)
        town.house((400, 500 * row + 10), name, number)
    return town


@pytest.mark.parametrize("row", range(len(FOUND)), ids=lambda row: ascii(FOUND[row][0]))
def test_every_spelling_finds_the_house(streets, row):
    typed = FOUND[row][2].split("|")
    found = dict(zip(typed, streets.locate(*typed), strict=True))
    assert found == dict.fromkeys(typed, ("number", 400, 500 * row + 10))


def test_a_likeness_is_not_enough(streets):
    found = zip(REFUSED, streets.locate(*REFUSED), strict=True)
    assert [pair for pair in found if not isinstance(pair[1], str)] == []


@pytest.mark.parametrize("box", ["PO Box 12", "P.O. Box 12, Dover", "Postfach 33", "PL 14", "BP 3"])
def test_a_post_box_is_no_place(streets, box):
    alone, with_street = streets.locate(box, f"12 High Street, {box.partition(',')[0]}")
    assert "post office box" in alone
    assert with_street == ("number", 400, 510)


def test_other_languages_and_old_names(town):
    town.way((0, 0), (900, 0), name="Kaivokatu", name__sv="Brunnsgatan", old_name="Kaivotie")
    town.house((400, 10), "Kaivokatu", 8)
    assert town.locate("Brunnsgatan 8", "Kaivotie 8") == [("number", 400, 10)] * 2


def test_japanese_blocks(town):
    town.way((0, 0), (900, 0))
    town.house(
        (400, 10), "", 3, quarter="神南", neighbourhood="一丁目", block_number="2", city="渋谷区"
    )
    typed = ("東京都渋谷区神南1-2-3", "神南一丁目2番3号", "渋谷区神南１丁目２−３")
    assert town.locate(*typed) == [("number", 400, 10)] * 3
    assert isinstance(town.locate("神南1-2-4")[0], str)
