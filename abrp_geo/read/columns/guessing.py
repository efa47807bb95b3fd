"""Roles that no column is named for: look at the other columns' values, and use them or ask."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, time
from typing import Any, Literal, NamedTuple

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.read.columns.clues import has_word, mentions
from abrp_geo.read.columns.headers import is_settled
from abrp_geo.read.table import ReadOptions, Table, as_text
from abrp_geo.read.values.cells import (
    is_blank,
    is_unknown_count,
    parse_count,
    parse_mobility,
    parse_number,
    parse_priority,
)
from abrp_geo.read.values.coordinates import parse_shape
from abrp_geo.read.values.times import day_orders, is_excel_day, parse_moment

Verdict = Literal["clear", "possible"] | None

_VALUES_LOOKED_AT = 500
_COUNTS = ("people", "beds", "capacity")
_UNRELATED = """id fid gid oid objectid uid uuid key index idx row line seq serial code cod
    codice codigo zip zipcode postcode postal plz cep cp phone telephone tel telefon telefono
    mobile cell fax contact age ages edad idade alter età year years yr anno año jahr month day
    floor storey level piano etage house housenumber civico street address addr hausnummer apt
    apartment flat unit zone district ward sector block tract fips naics version rank order
    score rating distance km area sq sqft elevation altitude accuracy height weight length width
    price cost amount lat lon latitude longitude x y z pet pets animal animals dog dogs cat cats
    parking toilets minutes hours seconds duration route stop plate mileage odometer 番号 コード
    walk 電話 年齢 住所 階 面積 標高 电话 编号 邮编 年龄 地址 전화 나이 번호"""
_PART_OF_A_WHOLE = """adult adults child children kids infants babies minors elderly seniors
    over under male males female females men women injured sick disabled pregnant dead missing
    staff households families icu wheelchair wheelchairs stretcher stretchers standing standees
    occupied occupancy used taken current min minimum 世帯 男 女 高齢 户 戶"""
_HOUSEHOLD_SIZE = """householdsize familysize hhsize groupsize partysize members miembros
    家族人数"""
_PREFERRED = """free available avail vacant remaining libres liberi freie evacuation evac total
    合計"""
_PEOPLE = """people person persons ppl pax passenger headcount evacuee casualt patient resident
    occupant individuals victims affected displaced survivors trapped population inhabitants
    personas pessoas habitantes afectados damnificados evacuados sfollati bewohner einwohner
    osób kişi jiwa pengungsi человек людей осіб 人数 人數 人口 人员 人員 避難者 인원 أشخاص أفراد
    लोग จำนวนคน"""
_CAPACITY = """capac capacity kapazit kapasit kapacit вместимост місткість 容量 定員 収容 容纳
    容納 정원 수용 سعة क्षमता ความจุ plazas lugares posti plätze"""
_BEDS = """bed beds cots camas leitos lits betten letti bedden łóż yatak коек койк 床 병상 أسرة
    เตียง"""
_SEATS = (
    "seat seats seating seated passenger pax asientos sièges sitz sitze sitzplätze koltuk 座 좌석"
)
_CALLED = """date time added created creation call called request report received submit logged
    entered opened stamp fecha hora heure zeit datum eingang tarih tanggal дата время 日時 時刻
    時間 时间 受付 접수 تاريخ"""
_OTHER_TIME = """birth born dob nacimiento naissance geburt nascita update updated modified edit
    edited changed closed resolved completed rescued end expire expiry due deadline last 生年
    更新 出生"""
_TRIAGE = "triage triaje priorit prioridad sichtung トリアージ 優先 优先 우선"
_SEVERITY = "urgen severity acuity gravedad gravité dringlich 重症 緊急 紧急 긴급"
_COLOURED = "icon marker pin style color colour car vehicle door roof zone area team route alert"
_URGENT_WORDS = "high critical urgent severe serious emergency alta haute hoch"
_NAME = "name nombre nome naam nazwa название 名称 名前 名稱 施設名 避難所名 이름 명칭 اسم"
_SITE = "site shelter facility hospital venue building centre center school 施設 避難所"
_OTHER_NAME = """county city town state street road district contact owner manager org alt user
    市 県"""


class _Column(NamedTuple):
    number: int
    name: str
    # Some of those that are not blank.
    cells: list[Any]


class _Role(NamedTuple):
    judge: Callable[[_Column], Verdict]
    # For a warning: what the column might give, and what is assumed without it.
    meaning: Message | None = None
    assumed: Message = messages.sentences([])
    # Among several clear columns, the names that win.
    preferred: str = ""


def guess_roles(table: Table, wanted: Sequence[str], options: ReadOptions) -> None:
    """Only a role that has no column, or an empty one, is guessed."""
    unread = [
        _Column(number, name, cells)
        for number, name in enumerate(table.headers)
        if name and number not in table.used and (cells := _sample(table, number))
    ]
    for role, how in _ROLES.items():
        if role not in wanted or is_settled(role, table.headers, options):
            continue
        if _is_filled(table, role):
            # "ICU beds" has the right word in it, but will do only if there is nothing better.
            own = table.headers[table.roles[role]] if role in _COUNTS else ""
            if not has_word(own, _PART_OF_A_WHOLE):
                continue
            how = how._replace(assumed=messages.other_column_used(own))
        verdicts = [(column, how.judge(column)) for column in unread]
        clear = [column for column, verdict in verdicts if verdict == "clear"]
        if len(clear) > 1 and how.preferred:
            clear = [c for c in clear if has_word(c.name, how.preferred)] or clear
        if len(clear) == 1:
            table.roles[role] = clear[0].number
            table.guessed.add(role)
            unread.remove(clear[0])
        elif how.meaning and (possible := clear or [c for c, verdict in verdicts if verdict]):
            options.doubt(
                unread_column(table, role, [c.name for c in possible], how.meaning, how.assumed)
            )


def unread_column(
    table: Table, role: str, names: Sequence[str], meaning: Message, assumed: Message
) -> Message:
    """Return the warning that columns which are not used may play the role."""
    listed = messages.column_names_and_more if len(names) > 4 else messages.column_names
    argument = f"{role}={names[0]}"
    argument = argument if re.fullmatch(r"[\w=.-]+", argument) else f'"{argument}"'
    if role in _COUNTS and any(has_word(name, _PART_OF_A_WHOLE) for name in names):
        advice = messages.add_a_column_with_the_total(role, argument)
    elif len(names) == 1:
        advice = messages.use_the_column(argument)
    else:
        advice = messages.use_one_of_the_columns(argument)
    return messages.unused_column_may_give_role(
        table.source, len(names), listed(names[:4]), role, meaning, assumed, advice
    )


def _sample(table: Table, column: int) -> list[Any]:
    cells = [row.cells[column] for row in table.rows if row.cells[column] is not None]
    return [cell for cell in cells[:: 1 + len(cells) // _VALUES_LOOKED_AT] if not is_blank(cell)]


def _is_filled(table: Table, role: str) -> bool:
    if role == "position":
        pairs = ({"lat", "lon"}, {"x", "y"}, {"position"})
        return table.has_geometry or any(pair <= table.roles.keys() for pair in pairs)
    if role == "time" and any(":" in table.text(row, "date") for row in table.rows[:20]):
        return True
    return any(table.cell(row, role) is not None for row in table.rows)


def _count(words: str, most: int) -> Callable[[_Column], Verdict]:
    def judge(column: _Column) -> Verdict:
        name, cells = column.name, [c for c in column.cells if not is_unknown_count(c)]
        is_size = words is _PEOPLE and mentions(name, _HOUSEHOLD_SIZE)
        if not cells or (has_word(name, _UNRELATED) and not is_size):
            return None
        counts = [count for cell in cells if (count := parse_count(cell)) is not None]
        if is_size or mentions(name, words):
            if len(counts) == len(cells) and not _are_codes(cells):
                return "possible" if has_word(name, _PART_OF_A_WHOLE) and not is_size else "clear"
            # Such as "2 adults, 3 children".
            with_digits = sum(bool(re.match(r"\D{0,12}\d{1,4}\b", as_text(c))) for c in cells)
            return "possible" if with_digits > len(cells) / 2 and not _are_codes(cells) else None
        if len(counts) < 0.9 * len(cells) or not 1 < max(counts) <= most or _are_codes(cells):
            return None
        is_serial = len(counts) > 2 and sorted(counts) == list(range(min(counts), max(counts) + 1))
        are_years = min(counts) > 1900 and max(counts) < 2100
        return (
            None
            if is_serial or are_years or mentions(name, f"{_TRIAGE} {_SEVERITY}")
            else "possible"
        )

    return judge


def _are_codes(cells: Sequence[Any]) -> bool:
    """Postcodes and phone numbers have a leading zero or sign, or are all long."""
    texts = [as_text(cell) for cell in cells]
    digits = [len(re.sub(r"\D", "", text)) for text in texts]
    return any(re.match(r"\+|0\d", text) for text in texts) or min(digits) >= 5


def _priority(column: _Column) -> Verdict:
    classes = {parse_priority(cell) for cell in column.cells}
    is_named = mentions(column.name, _TRIAGE)
    is_graded = is_named or mentions(column.name, _SEVERITY)
    if None not in classes:
        if is_named:
            return "clear"
        # A number may run either way, and a letter may be anything.
        if all(len(as_text(cell)) > 2 or not as_text(cell).isascii() for cell in column.cells):
            is_sure = is_graded or (len(classes) > 1 and not has_word(column.name, _COLOURED))
            return "clear" if is_sure else "possible" if classes != {"green"} else None
    values = {as_text(cell) for cell in column.cells}
    has_urgent = any(len(value) < 12 and has_word(value, _URGENT_WORDS) for value in values)
    graded = [value for value in values if len(value) > 2 and parse_priority(value)]
    has_class = any(parse_priority(value) != "green" for value in graded)
    return "possible" if len(values) <= 10 and (is_graded or has_urgent or has_class) else None


def _mobility(column: _Column) -> Verdict:
    kinds = {parse_mobility(cell) for cell in column.cells}
    if None not in kinds:
        return "clear"
    return (
        "possible"
        if kinds & {"wheelchair", "stretcher"} and len(set(map(as_text, column.cells))) <= 10
        else None
    )


def _time(column: _Column) -> Verdict:
    is_named = mentions(column.name, _CALLED)
    if has_word(column.name, _OTHER_TIME) or mentions(column.name, "birth update modif"):
        return None
    cells = column.cells[:: 1 + len(column.cells) // 40]
    # A phone number can pass for seconds since 1970.
    if not is_named and not all(re.search(r"\d:\d\d", as_text(cell)) for cell in cells):
        return None
    if has_word(column.name, _UNRELATED):
        return None
    moments = [[parse_moment(c, day_first=order) for c in cells] for order in day_orders(None)]
    read = max(sum(isinstance(one, datetime | time) for one in own) for own in moments)
    read += sum(isinstance(one, float) and is_excel_day(one) for one in moments[0])
    if read == len(cells) and is_named:
        return "clear"
    return "possible" if read > len(cells) / 2 else None


def looks_like_position(cell: Any) -> bool:
    """A link, a grid reference, or two numbers that each have decimals."""
    is_telling = re.search(r"\d[.,]\d{3}.*\d[.,]\d{3}|[A-Z]{2} ?\d{3}", as_text(cell))
    return bool(is_telling) and parse_shape(cell) is not None


def _position(column: _Column) -> Verdict:
    cells = column.cells[:: 1 + len(column.cells) // 40]
    return "clear" if sum(map(looks_like_position, cells)) > len(cells) / 2 else None


def _name(column: _Column) -> Verdict:
    is_named = mentions(column.name, _NAME) or column.name.casefold() in _SITE.split()
    is_text = all(parse_number(cell) is None for cell in column.cells)
    return "clear" if is_named and is_text and not has_word(column.name, _OTHER_NAME) else None


_ROLES = {
    "position": _Role(_position, messages.meaning_of_position()),
    "priority": _Role(_priority, messages.meaning_of_priority(), messages.assumed_green()),
    "mobility": _Role(_mobility, messages.meaning_of_mobility(), messages.assumed_walking()),
    "time": _Role(
        _time,
        messages.meaning_of_time(),
        messages.assumed_row_order(),
        "call received created",
    ),
    "people": _Role(
        _count(_PEOPLE, 2_000),
        messages.meaning_of_people(),
        messages.assumed_one_person(),
        "total 合計",
    ),
    "beds": _Role(
        _count(f"{_BEDS} {_CAPACITY} spaces", 20_000),
        messages.meaning_of_beds(),
        messages.assumed_unlimited_beds(),
        _PREFERRED,
    ),
    "capacity": _Role(
        _count(f"{_SEATS} {_CAPACITY}", 150),
        messages.meaning_of_capacity(),
        messages.assumed_default_capacity(),
        _SEATS,
    ),
    "name": _Role(_name, preferred=_SITE),
}
