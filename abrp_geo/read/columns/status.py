"""Whether a row is in force, by a column of words such as "closed" or one of yes and no."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from typing import Any, Literal, NamedTuple, get_args

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model.inputs import Status
from abrp_geo.read.columns.clues import has_word, vocabulary, words_of
from abrp_geo.read.columns.guessing import unread_column
from abrp_geo.read.columns.headers import columns_named, is_settled
from abrp_geo.read.table import ReadOptions, Table, as_text
from abrp_geo.read.values.cells import is_blank, parse_number, parse_priority, parse_yes_no, plain

Subject = Literal["requests", "facilities", "vehicles", "closures"]
Reader = Callable[[Any], Status | None]
SUBJECTS: tuple[Subject, ...] = get_args(Subject)

_OPEN = """open opened reopened abierto abierta aberto aberta ouvert ouverte offen geöffnet
    aperto aperta geopend otwarte açık buka открыт открыто 開設 開設中 开放 開放 운영중 مفتوح"""
_CLOSED = """closed cerrado cerrada fechado fechada fermé fermée geschlossen chiuso chiusa
    gesloten zamknięte kapalı tutup закрыт закрыто 閉鎖 閉鎖中 关闭 關閉 폐쇄 مغلق"""
_ACTIVE = "active activo activa ativo actif aktiv attivo"
_CALLED_OFF = """cancelled canceled inactive deleted cancelado cancelada annulé storniert
    annullato inactivo inaktiv iptal отменен отменён 取消 キャンセル 취소"""
_ENDED = """resolved ended complete completed done finished resuelto résolu erledigt 完了 完成
    해결"""


class _Words(NamedTuple):
    """Each serves as a cell's value, or as the name of a column of yes and no."""

    by_status: dict[Status, str]
    # What a column's name may call the rows.
    nouns: str


_WORDS: dict[Subject, _Words] = {
    "requests": _Words(
        {
            "in": f"""{_OPEN} {_ACTIVE} new waiting pending assigned dispatched in_progress
                ongoing unresolved need_rescue needs_rescue need_help needs_help needs_transport
                pendiente pendente en_attente wartend 未対応 対応中 待救援""",
            "out": f"""{_CLOSED} {_CALLED_OFF} {_ENDED} rescued evacuated picked_up safe
                duplicate rescatado rescatada evacuado resgatado secouru évacué gerettet
                evakuiert soccorso kurtarıldı 救助済 救助済み 対応済 対応済み 已救援 已解决
                구조완료""",
        },
        "request call case rescue evacuation ticket job pickup",
    ),
    "facilities": _Words(
        {
            "in": f"{_OPEN} {_ACTIVE} available operational operating accepting in_service usable",
            "out": f"""{_CLOSED} {_CALLED_OFF} full at_capacity unavailable destroyed evacuated
                out_of_service lleno lotado complet voll pieno 満員 未開設 已满""",
        },
        "facility shelter hospital site operating operational patients evacuees people new 開設",
    ),
    "vehicles": _Words(
        {
            "in": f"{_OPEN} {_ACTIVE} available ready operational in_service disponible verfügbar",
            "out": f"""{_CLOSED} {_CALLED_OFF} unavailable out_of_service maintenance
                in_maintenance repair in_repair retired fuera_de_servicio hors_service
                außer_betrieb""",
            "broken": "broken broken_down breakdown averiado en_panne defekt guasto 故障",
        },
        "vehicle bus fleet service",
    ),
    "closures": _Words(
        {
            "in": f"""{_CLOSED} {_ACTIVE} flooded inundated blocked impassable inundado inundada
                inondé überflutet gesperrt allagato 通行止 通行止め 冠水 封闭""",
            "out": f"""{_OPEN} {_CALLED_OFF} {_ENDED} passable clear cleared lifted expired
                archived dry transitable befahrbar 解除 通行可""",
        },
        "road street bridge closure flood",
    ),
}
_STATUS = (
    "status state estado situação état statut zustand stato durum статус 状態 状況 状态 상태 الحالة"
)
_FILLER = "is are has been was currently current now already still yn flag code of the"
_LEADING = "temporarily temp permanently already currently now road"
_HEDGES = "not no non partial partially partly some soon until if"
# In a log of road events, "open" says that the event goes on.
_OF_A_TICKET = "event incident ticket case"
# Under these names, yes or no does not say that nobody waits: a form may be complete.
_TWO_WAYS = "new pending assigned dispatched in_progress ongoing safe complete finished repair"
_MOST_VALUES = 12
_OPPOSITE: dict[Status | None, Status] = {"in": "out", "out": "in", "broken": "in"}


def read_statuses(table: Table, subject: Subject, options: ReadOptions) -> None:
    """Fill `table.statuses`. Of several such columns, any one can rule a row out."""
    for column, reader in _status_columns(table, subject, options).items():
        table.status_columns.add(column)
        header, unknown, read = table.headers[column], defaultdict(list), cache(reader)
        reason = cache(partial(messages.status_cell, header))
        for row in table.rows:
            if (status := read(cell := as_text(row.cells[column]))) is None and not is_blank(cell):
                unknown[cell[:40]].append(row.number)
            elif status and table.statuses.get(row.number, "in") == "in":
                table.statuses[row.number] = status
                table.reasons[row.number] = reason(cell[:40])
        if unknown:
            rows = [number for numbers in unknown.values() for number in numbers]
            warn(messages.status_not_known(table.source, table.row_word, rows, unknown, header))


def _status_columns(table: Table, subject: Subject, options: ReadOptions) -> dict[int, Reader]:
    named = table.roles.pop("status", None)
    if ("status", "") in options.columns:
        return {}
    is_chosen = is_settled("status", table.headers, options)
    # Where the user has said which values to keep, those are in force.
    kept_by = (condition.column for condition in options.where if not condition.is_negated)
    selecting = {column for name in kept_by for column in columns_named(table.headers, name)}
    found: dict[int, Reader] = {}
    doubtful = []
    for column, name in enumerate(table.headers):
        # "Available" may head the time at which a vehicle is ready, or yes and no.
        is_ready = column == table.roles.get("ready")
        if (column in table.used and not is_ready) or column in selecting:
            continue
        values = {as_text(row.cells[column]) for row in table.rows}
        cells = [value for value in values if not is_blank(value)]
        if not cells or (len(cells) > _MOST_VALUES and column != named):
            continue
        if_yes = _status_if_yes(subject, name)
        is_own_choice = is_chosen and column == named
        if (if_yes or is_own_choice) and _are_answers(cells, may_be_digits=not is_ready):
            words = {plain(name), *_own_words(subject, name)}
            if not is_own_choice and not words.isdisjoint(vocabulary(_TWO_WAYS)):
                doubtful += [name] * (if_yes == "out" and any(map(parse_yes_no, cells)))
                continue
            found[column] = partial(_answer, if_yes or "in")
            if is_ready:
                del table.roles["ready"]
        elif not is_ready:
            read = partial(_cell_status, subject, has_word(name, _OF_A_TICKET))
            statuses = set(map(read, cells))
            if is_own_choice or _is_status(subject, name, cells, statuses):
                found[column] = read
            elif statuses - {None, "in"} and (None not in statuses or has_word(name, _STATUS)):
                doubtful.append(name)
    if doubtful and not found:
        meaning, assumed = messages.meaning_of_status(), messages.assumed_in_force()
        options.doubt(unread_column(table, "status", doubtful, meaning, assumed))
    return found


def _are_answers(cells: list[str], *, may_be_digits: bool) -> bool:
    """Beside other numbers, or as times, 0 and 1 are no answers."""
    numbers = {number for cell in cells if (number := parse_number(cell)) is not None}
    if not numbers <= ({0, 1} if may_be_digits else set()):
        return False
    return sum(parse_yes_no(cell) is not None for cell in cells) >= len(cells) / 2


def _own_words(subject: Subject, name: str) -> list[str]:
    """Those of a column's name that say more than what the rows are."""
    return [w for w in words_of(name) if w not in vocabulary(f"{_FILLER} {_WORDS[subject].nouns}")]


def _is_status(subject: Subject, name: str, cells: list[str], statuses: set[Status | None]) -> bool:
    """The status of the row itself, and not of its generator or its road."""
    words = [w for w in _own_words(subject, name) if w not in vocabulary(_OF_A_TICKET)]
    if not words or not all(has_word(word, _STATUS) for word in words):
        return bool(statuses - {None}) and _status_if_yes(subject, name) is not None
    if statuses != {None}:
        return True
    # A state is more often Texas, and a casualty's status may be a triage class.
    return has_word(name, "status") and not all(map(parse_priority, cells))


def _status_if_yes(subject: Subject, name: str) -> Status | None:
    """A column called "open" gives a status, and one called "open 24 hours" does not."""
    for whole in (plain(name), "".join(_own_words(subject, name))):
        if status := _status_of(subject, whole) or _status_of(subject, whole.removeprefix("is")):
            return status
        if whole.startswith("not") and (status := _status_of(subject, whole[3:])):
            return _OPPOSITE[status]
    return None


def _status_of(subject: Subject, word: str) -> Status | None:
    by_status = _WORDS[subject].by_status.items()
    return next((status for status, words in by_status if word in vocabulary(words)), None)


def _answer(if_yes: Status, cell: Any) -> Status | None:
    answer = parse_yes_no(cell)
    return None if answer is None else if_yes if answer else _OPPOSITE[if_yes]


def _cell_status(subject: Subject, is_ticket: bool, cell: Any) -> Status | None:
    """The whole text, its negation, or its first word: "Closed (flooding)"."""
    text = as_text(cell)
    if is_ticket and subject == "closures" and plain(text) in vocabulary(f"{_OPEN} {_CLOSED}"):
        return "in" if plain(text) in vocabulary(_OPEN) else None
    if status := _status_of(subject, plain(text)):
        return status
    words = [word for word in words_of(text) if word not in vocabulary(_LEADING)]
    if words[:1] == ["not"]:
        denied = "".join(word for word in words[1:] if word != "yet")
        return (
            "in" if denied in vocabulary(_TWO_WAYS) else _OPPOSITE.get(_status_of(subject, denied))
        )
    return None if not words or has_word(text, _HEDGES) else _status_of(subject, words[0])
