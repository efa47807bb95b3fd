"""The words that addresses are built from. Each group holds the spellings of one word."""

import re

from anyascii import anyascii

# Chinese and Japanese have no spaces, and sound too much alike to be compared in Latin letters.
UNSPACED = "\u3005\u3040-\u30fa\u30fc-\u30ff\u3400-\u9fff"


def folded(word: str) -> str:
    """Return the word in small ASCII letters, unless it is Chinese or Japanese.

    "ü" and "ue" come out alike, and so do "å" and "aa".
    """
    if re.match(f"[{UNSPACED}]", word):
        return word
    plain = re.sub("[^a-z0-9]", "", anyascii(word).lower())
    return re.sub("(?<=[aou])e|(?<=a)a", "", plain) if len(plain) > 3 else plain


def _set(text: str) -> frozenset[str]:
    return frozenset(map(folded, text.split()))


def _groups(text: str) -> list[list[str]]:
    return [list(map(folded, group.split())) for group in text.split(",")]


def _by_spelling(groups: list[list[str]]) -> dict[str, str]:
    """Map each spelling to the first of its group. If two groups have it, the earlier wins."""
    return {spelling: group[0] for group in reversed(groups) for spelling in group}


# The types of street, by whether they come before the name, on either side of it, or after it.
_BEFORE = _groups("""via v, viale vle v, piazza pza pzza p, piazzale ple pzle, corso cso, largo lgo,
    vicolo vic vlo, strada str, piazzetta, galleria, alzaia, ripa, bastioni, lungomare, contrada,
    rue r, chemin ch chem, impasse imp, quai, cours crs, route rte, escalier esc, ruelle, montée,
    calle c cl cll, carrer c, carrera cra kr, paseo pso p, passeig pg, plaza pl pza plza, plaça pl,
    camino cno, carretera ctra, pasaje pje, calzada calz, ronda, rambla, jirón jr, travesía,
    rua r, praça pc pca, travessa tv trav, estrada estr est, alameda al, beco, rodovia rod,
    jalan jl jln, gang gg, đường, phố, aleja al aleje, plac pl, osiedle os, náměstí nám, bulevardul,
    οδός, λεωφόρος λεωφ, شارع, רחוב""")
_EITHER = _groups("""avenue ave av avenida avda aven, boulevard blvd bd bld boul bulevar bv,
    place pl, square sq, allée all, promenade prom, passage pass, esplanade,
    улица ул ulica ulice вулиця вул, проспект пр просп пркт, переулок пер провулок пров,
    площадь пл площа, бульвар бул, шоссе ш, набережная наб, проезд пр""")
_AFTER = _groups("""street st str, road rd, drive dr drv, lane ln, court ct, terrace ter terr tce,
    highway hwy, parkway pkwy pky, way wy, circle cir, crescent cres cr, close cl, alley aly,
    trail trl, gardens gdns, grove gr, loop, row, walk, mews, parade pde, expressway expy,
    freeway fwy, turnpike tpke, pike, plaza plz, quay, utca u, út, tér, körút krt,
    caddesi cad cd cadde, sokak sok sk sokağı, bulvarı blv, marg""")
# These are also joined to the name.
_JOINED = _groups("""strasse str, gasse g, weg, platz pl, allee, damm, ufer, ring, straat str,
    laan ln, plein pl, gracht, kade, gatan gata gate gt g, vägen väg v, gränd, torget torg,
    gade, vej, veien vei vn, katu k, tie t, kuja kj, polku, aukio, tori""")

STREET_TYPES: dict[str, frozenset[str]] = {}
for _group in (*_BEFORE, *_EITHER, *_AFTER, *_JOINED):
    for _spelling in _group:
        STREET_TYPES[_spelling] = STREET_TYPES.get(_spelling, frozenset()) | {_group[0]}
LEADING_TYPES = frozenset(word for group in (*_BEFORE, *_EITHER) for word in group)
TRAILING_TYPES = frozenset(word for group in (*_EITHER, *_AFTER, *_JOINED) for word in group)
JOINED_TYPES = frozenset(w for group in _JOINED for w in group if len(w) > 2)
# Where these are used, the house number usually comes first.
NUMBER_FIRST = _set("""street road drive lane court terrace highway parkway way circle crescent
    close alley trail avenue boulevard place square rue chemin impasse quai route""")

DIRECTIONS = _by_spelling(
    _groups("""n north nord norte, s south sud sur, e east este, w west ouest oeste,
    ne northeast, nw northwest, se southeast, sw southwest""")
)
PARTICLES = _set("""the of de del della delle dei degli dell dello di da dal dalla do dos das du des
    d l la le les el los las al alla alle ai der den dem van von privata priv jr junior""")
# One spelling for each word within a name. "St" may be a saint or a street, so those two are one.
SPELLINGS = _by_spelling(
    _groups("""s st saint sainte ste sankt san sant santa santo sta sto são sint street str strasse,
    dr doctor doktor docteur dottor dott doutor drive, gen general generale gral gal,
    prof professor professeur professore, pres president presidente pdte, mt mount mont, ft fort,
    pt point, pk park, hts heights, cel coronel, mal marechal, eng engenheiro,
    flli fratelli, mte monte, bgm bürgermeister, ctr center centre, mlk martinlutherking,
    1 first primo premier, 2 second ii, 3 third iii, 4 fourth iv quattro, 5 fifth cinque, 6 sixth,
    7 seventh vii, 8 eighth viii, 9 ninth ix, 10 tenth, 11 eleventh xi, 12 twelfth xii, 13 xiii,
    14 xiv, 20 xx venti, 22 xxii, 23 xxiii, 24 xxiv ventiquattro, 25 xxv venticinque""")
    + [[word for word in group if len(word) > 1] for group in (*_EITHER, *_AFTER)]
)
# A street with such a word is another street than the one without it.
QUALIFIERS = _set("""old new upper lower little great high back inner outer mt ft pt port lake s
    alte alter neue neuer obere oberer untere unterer kleine kleiner grosse grosser hintere vordere
    oude nieuwe korte lange gamla nya lilla stora norra södra östra västra store lille iso pieni
    vanha pohjoinen eteläinen itäinen läntinen vieux vieille grand grande petit petite haut haute
    vecchia nuova mte porta ponte vieja nueva velha nova большая малая старая новая верхняя нижняя
    north south east west""")

JUNCTION_WORDS = _set("""and at x with und ecke et angle y e con esquina esq com angolo ang en hoek
    och og ja i и угол róg dan 与 と""")
# They may stand before or after the two streets of a junction.
CORNER_WORDS = _set("""corner cnr junction jct intersection ecke kreuzung angle coin carrefour
    croisement esquina esq cruce cruzamento angolo incrocio hoek kruising hörnet korsningen kulma
    kulmassa risteys угол перекрёсток róg skrzyżowanie 口""")
NUMBER_WORDS = _set("no nr n num nro numero number civico čp д дом буд 号 號 番")
NUMBER_ENDINGS = _set("bis ter quater")
# Before a number or letter that picks one of the buildings that share a house number.
BUILDING_PARTS = _by_spelling(
    _groups("""building bldg block blk bloc bloco blok bl bloque bâtiment bât gebäude haus
    edificio edif palazzina корпус корп, строение""")
)
# Before a number that is no house number.
FLAT_WORDS = _set("""flat apt apartment apto ap unit suite ste room rm floor fl level bldg building
    block bay door wohnung whg top tür stiege zimmer app appt appartement étage bât bâtiment piano
    scala int interno piso depto dpto puerta andar sala bloco casa as asunto lgh кв корп корпус
    строение bte esc m km""")
# After a number that is no house number.
FLOOR_WORDS = _set(
    "floor fl stock og etage étage piano piso andar krs kerros vån tr sal этаж block"
)
# They say where exactly, and are no part of a street's or a town's name.
ASIDES = (
    FLAT_WORDS
    | FLOOR_WORDS
    | CORNER_WORDS
    | _set("""near opposite opp outside behind rear front side ground basement upstairs downstairs
    entrance gate yard courtyard house residence résidence tower center centre mall northbound
    southbound eastbound westbound nb sb eb wb bei gegenüber eingang hinterhaus hof haus eg près
    face entrée rdc presso fronte ingresso frente entrada fundos bajo izquierda derecha
    floors rappu porras taso katutaso liiketila käynti sisäänkäynti
    市 区 區 県 都 省""")
)
COUNTRIES = _set("""usa unitedstates uk unitedkingdom england canada australia deutschland germany
    österreich austria schweiz suisse switzerland france italia italy españa spain portugal brasil
    brazil méxico nederland netherlands belgië belgique suomi finland sverige sweden norge danmark
    polska россия україна india indonesia philippines japan 日本 中国""")
POST_BOX = re.compile(
    r"(?i)\b(?:p\.? ?o\.? ?box|post ?(?:office )?box|(?:private|locked) bag|gpo box|postfach"
    r"|postbus|postboks|bo[iî]te postale|case postale|casella postale|caixa postal|apartado"
    r"|postilokero|а/я)\b"
    r"(?:(?: de correos| postal)?[ .:#]*(?:n[or°º]\.? ?)?[a-z]?\d+(?:(?: \d\d\d?)+(?=,|$))?)?"
    r"|\b(?:b\.?p|cs|tsa)\.? *\d{1,5}\b|\b(?:box|pob|pf|c\.?p)\.? *\d{1,4}\b"
    # After a name, "Pl" is a street's type.
    r"|(?:^|(?<=[,(])|(?<=\d )(?=pl \d+(?:$|,| \d))) *pl\.? *\d{1,4}\b"
)

# What a named place is, by the words for it. OSM's own values are among them.
PLACE_KINDS = _by_spelling(
    _groups("""hospital hosp hôpital hospitalier ospedale krankenhaus spital klinikum ziekenhuis
    sairaala sjukhus sykehus szpital больница clinic clinique clinica klinik,
    school sch école scuola schule escuela escola colegio koulu skola skole szkoła школа,
    station stn halt gare stazione bahnhof bhf estación estação asema rautatieasema станция 駅 站,
    nursing care retirement altersheim pflegeheim seniorenheim ehpad retraite riposo rsa hoivakoti,
    church église chiesa kirche iglesia igreja kerk kirkko kyrka, hotel albergo hotelli""")
)
# They add nothing to a place's name, once its kind is said.
PLACE_FILLERS = _set("ctr home maison casa railway train")

# A name with one of these words is more likely a building's than a town's.
BUILDING_WORDS = (PLACE_KINDS.keys() | BUILDING_PARTS.keys() | PLACE_FILLERS) | _set("""house
    lodge manor cottage villa hall convent hospice residential residences apartments flats
    towers mansions living senior seniors rehabilitation shelter hostel inn college academy
    university library museum theatre office shop store shopping restaurant café cafe pharmacy
    ltd heim stift residenz wohnen pflege rathaus apotheke foyer immeuble lycée mairie pharmacie
    residenza anziani istituto palazzo condominio centro farmacia residencia residencial hogar
    asilo geriátrico mayores lar idosos misericórdia pomocy opieki domov seniora zakład penzion
    căminul otthon huzurevi apartmanı sitesi panti gedung wisma ravintola kahvila galleria
    galerie gallery studio club пансионат интернат будинок центр тц жк γηροκομείο دار مستشفى
    مبنى בית 院 館 馆 楼 厦 苑 荘""")
# So is a name with a word that ends in one of these. "Mannheim" is why "heim" is not among them.
BUILDING_ENDINGS = tuple(
    _set("""talo koti keskus halli asuminen piha koulu opisto kirjasto museo teatteri kauppa
    asema sairaala palatsi rakennus kortteli korttelit center centre senter centret zentrum
    centrum altenheim altersheim pflegeheim seniorenheim wohnheim residenz schule klinik huis
    boende hemmet hjem hjemmet huset skolan skole otthona""")
)
# Before the name of a town. It is compared as written, since "г" and "g" fold alike.
TOWN_WORD = re.compile("(?i)г|гор|город|с|село|п|пос|пос[её]лок|пгт|дер|деревня|місто")

# The words for each number that is common in streets' names, in English, French, Italian, Spanish
# and Portuguese. Larger ones, such as "twenty-first", are put together from these.
NUMERALS = _by_spelling(
    _groups("""1 one first un premier uno primo primero um primeiro,
    2 two second deux due dos dois, 3 three third trois tre tres, 4 four fourth quatre quattro
    cuatro quatro, 5 five fifth cinq cinque cinco, 6 six sixth sei seis, 7 seven seventh sept sette
    siete sete, 8 eight eighth huit otto ocho oito, 9 nine ninth neuf nove nueve,
    10 ten tenth dix dieci diez dez, 11 eleven eleventh onze undici once,
    12 twelve twelfth douze dodici doce doze, 13 thirteen thirteenth treize tredici trece treze,
    14 fourteen fourteenth quatorze quattordici catorce catorze,
    15 fifteen fifteenth quinze quindici quince, 16 sixteen sixteenth seize sedici dieciséis
    dezesseis dezasseis, 17 seventeen seventeenth diciassette diecisiete dezessete dezassete,
    18 eighteen eighteenth diciotto dieciocho dezoito, 19 nineteen nineteenth diciannove
    diecinueve dezenove dezanove, 20 twenty twentieth vingt venti vent veinte veinti vinte,
    30 thirty thirtieth trente trenta trent treinta trinta, 40 forty fortieth, 50 fifty fiftieth,
    60 sixty sixtieth, 70 seventy seventieth, 80 eighty eightieth, 90 ninety ninetieth""")
)
