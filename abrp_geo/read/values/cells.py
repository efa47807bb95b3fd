"""Parses numbers and words as people type them. Each parser returns None if it cannot."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import Any

from abrp_geo.model.inputs import PRIORITIES, FacilityKind, Mobility, Priority
from abrp_geo.read.table import as_text

_PRIORITY_WORDS: dict[Priority, str] = {
    "red": """red immediate 1 i p1 t1 rojo vermelho rouge rot rosso rood kırmızı merah красный
        红 红色 赤 أحمر""",
    "yellow": """yellow delayed 2 ii p2 t2 amarillo amarelo jaune gelb giallo geel sarı kuning
        жёлтый 黄 黄色 أصفر""",
    "green": """green minor minimal 3 iii p3 t3 verde vert grün gruen groen yeşil hijau зелёный
        绿 绿色 緑 أخضر""",
    "black": """black expectant deceased 4 iv p4 t4 negro preto noir schwarz nero zwart siyah
        hitam чёрный 黑 黑色 黒 أسود""",
}
_MOBILITY_WORDS: dict[Mobility, str] = {
    "walking": """walking walk walks ambulatory ambulant seated sitting on_foot a_pie caminando
        andando marche à_pied gehend gehfähig a_piedi deambulante ходячий 步行 徒歩""",
    "wheelchair": """wheelchair silla_de_ruedas cadeira_de_rodas fauteuil_roulant rollstuhl
        carrozzina sedia_a_rotelle коляска 轮椅 車椅子 車いす""",
    "stretcher": """stretcher litter gurney lying bedridden camilla maca brancard civière
        liegend trage barella носилки 担架 ストレッチャー""",
}
_KIND_WORDS: dict[FacilityKind, str] = {
    "hospital": """hospital hospitals clinic infirmary trauma medical hôpital clinique ospedale
        clinica krankenhaus klinik klinikum spital ziekenhuis szpital hastane rumah_sakit
        больница 医院 醫院 病院 병원 مستشفى अस्पताल""",
    "shelter": """shelter shelters assembly_point evacuation rest_centre rest_center reception
        school gym gymnasium church hall refugio albergue abrigo abri refuge rifugio
        notunterkunft opvang schronisko barınak pengungsian убежище 避难所 避難所 대피소 مأوى""",
}


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Return the text without case, accents, spaces or punctuation, for comparing."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


_YES = "yes y true t 1 x si sim oui ja tak evet ya да 是 はい 예 نعم"
_NO = "no n false f 0 não non nein nee nie hayır tidak нет 否 いいえ 아니요 لا"
_ANSWERS = {
    plain(w): is_yes for is_yes, words in ((True, _YES), (False, _NO)) for w in words.split()
}
_KINDS = {plain(w): kind for kind, words in _KIND_WORDS.items() for w in words.split()}
_PRIORITIES = {plain(w): kind for kind, words in _PRIORITY_WORDS.items() for w in words.split()}
_MOBILITIES = {plain(w): kind for kind, words in _MOBILITY_WORDS.items() for w in words.split()}
_BLANKS = {"", "na", "nan", "none", "null", "nil", "unknown"}
_NOT_KNOWN = """not_available not_known not_reported no_data unk tbd tbc nd nk
    desconocido inconnu unbekannt sconosciuto неизвестно 不明 未定 未知 不详 미상"""
_UNKNOWN_COUNTS = set(map(plain, _NOT_KNOWN.split()))
_COUNT_UNIT = re.compile(
    r"(?i)^(?:約|约|~|ca\.|approx\.?) ?"
    r"|(?<=\d) ?(?:[人名床席位명]|persons?|people|pax|ppl|beds?|seats?"
    r"|personas|pessoas|personnes|personen|persone|camas|betten|plazas|чел\.?)$"
)
_DASHES = str.maketrans("−–—‐‑٫", "-----.")


def is_blank(cell: Any) -> bool:
    """Tell whether the cell is empty, or one of the usual ways to write that nothing is known."""
    return cell is None or (isinstance(cell, str) and plain(cell) in _BLANKS)


def cleaned(text: str) -> str:
    """Return the text with ordinary digits, minus signs and spaces.

    The guards that make a spreadsheet treat a cell as text, ' and ="…", are taken off.
    """
    text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    text = "".join(c for c in text if unicodedata.category(c) != "Cf").strip()
    return re.sub(r'^="(.*)"$', r"\1", text).removeprefix("'")


def parse_number(cell: Any) -> float | None:
    """Parse a number. A single comma or point is the decimal mark; others must group thousands."""
    if isinstance(cell, bool):
        return None
    text = cleaned(as_text(cell))
    grouped = re.fullmatch(r"[+-]?\d{1,3}([ ,.'’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", text)
    if grouped and (grouped[1] not in ".," or len(re.findall("[.,]", text)) > 1):
        text = text.replace(grouped[1], "")
    if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", text[:400]):
        return None
    number = float(text[:400].replace(",", "."))
    return number if math.isfinite(number) and len(text) < 400 else None


def could_be_thousands(cell: Any) -> bool:
    """Tell whether the cell is like 1,200 or 1.200, whose mark may be decimal or for thousands."""
    return isinstance(cell, str) and bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cleaned(cell)))


def parse_count(cell: Any) -> int | None:
    """Parse a whole number of 0 or more, with or without its unit."""
    if isinstance(cell, str) and not cell.isdecimal():
        cell = _COUNT_UNIT.sub("", cleaned(cell))
    if could_be_thousands(cell):
        digits = re.sub("[.,]", "", cleaned(cell))
        return None if digits.endswith("000") else int(digits)
    number = parse_number(cell)
    return int(number) if number is not None and 0 <= number < 1e9 and number % 1 == 0 else None


def is_unknown_count(cell: Any) -> bool:
    """Tell whether the cell stands for a missing number, as -1, -999 and "tbd" do in registers."""
    text = cleaned(as_text(cell))
    return bool(re.fullmatch(r"-(1|9+|8{2,}|7{2,})(\.0+)?", text)) or plain(text) in _UNKNOWN_COUNTS


def parse_priority(cell: Any) -> Priority | None:
    """Parse a triage class from its colour, name or number."""
    if (number := parse_number(cell)) is not None:
        return _PRIORITIES.get(as_text(number))
    if whole := _PRIORITIES.get(plain(as_text(cell))):
        return whole
    # "1 - Red" or "Red (immediate)": every word must say the same.
    words = re.findall(r"\w+", as_text(cell).casefold().replace("priority", ""))
    kinds = {_PRIORITIES.get(plain(word)) for word in words}
    return kinds.pop() if len(kinds) == 1 else None


def parse_mobility(cell: Any) -> Mobility | None:
    """Parse a word for walking, wheelchair or stretcher."""
    return _MOBILITIES.get(plain(as_text(cell)))


def parse_priorities(cell: Any) -> tuple[Priority, ...] | None:
    """Parse a list of triage classes, such as "red yellow" or "1, 2", or the word "all"."""
    text = as_text(cell).casefold()
    if plain(text) in ("all", "any"):
        return PRIORITIES
    # A range such as "1-3" is refused, since it could mean two classes or three.
    words = [word for word in re.findall(r"[\w–-]+", text) if word not in ("and", "or", "only")]
    found = {None if re.search("[–-]", word) else _PRIORITIES.get(plain(word)) for word in words}
    return None if None in found or not found else tuple(p for p in PRIORITIES if p in found)


def parse_yes_no(cell: Any) -> bool | None:
    """Parse a word or mark for yes or no."""
    return _ANSWERS.get(plain(as_text(cell)))


def parse_facility_kind(cell: Any) -> FacilityKind | None:
    """Parse a facility's kind: hospital or shelter.

    One word of "field hospital" or "school gym" is enough. A "medical shelter" is a shelter.
    """
    text = as_text(cell)
    kinds = {_KINDS.get(plain(word)) for word in (text, *re.split(r"[\W_]+", text))}
    if "hospital" in kinds and ("shelter" not in kinds or "hospital" in text.casefold()):
        return "hospital"
    return "shelter" if "shelter" in kinds else None
