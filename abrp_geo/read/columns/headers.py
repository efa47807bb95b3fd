"""Which column plays which role, from its name in the main world languages."""

import re
from collections.abc import Mapping, Sequence

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.read.table import ReadOptions
from abrp_geo.read.values.cells import plain

# Within a role, an earlier name wins over a later one.
_NAMES = {
    "id": """id request_id call_id case_id incident_id patient_id casualty_id facility_id
        vehicle_id bus_id identifier ref reference code identificador identifiant
        identificativo kennung codigo codice kode uid uuid nr no № номер код ид 编号 編號 番号
        번호 رقم معرف آئی_ڈی आईडी""",
    "lat": """lat latitude latitud latitudine breite breitengrad breedtegraad szerokość enlem
        lintang vĩ_độ широта 纬度 緯度 위도 خط_العرض अक्षांश ละติจูด""",
    "lon": """lon lng long longitude longitud longitudine länge laenge längengrad laengengrad
        lengtegraad długość boylam bujur kinh_độ долгота довгота 经度 經度 経度 경도 خط_الطول
        देशांतर ลองจิจูด""",
    "x": "x easting east xcoord coordx rechtswert ostwert",
    "y": "y northing north ycoord coordy hochwert nordwert",
    "position": """wkt geometry geom the_geom mgrs usng latlon latlng latlong
        latitude_longitude coordinates coordinate coords gps position grid_ref grid_reference
        coordenadas coordonnées koordinaten koordinat координаты 坐标 座標 좌표 الإحداثيات
        location point ubicación posizione""",
    "address": """address addr full_address street_address address_1 address_line_1 addr_full
        adresse anschrift dirección domicilio endereço morada indirizzo adres adress adresa osoite
        alamat địa_chỉ адрес адреса διεύθυνση 地址 住所 所在地 주소 العنوان पता ที่อยู่ intersection""",
    "number": """house_number house_no house_nr addr_housenumber street_number street_no hausnummer
        hausnr hnr civico numero_civico n_civico huisnummer husnummer nr_domu дом""",
    "postcode": """postcode postal_code zip zip_code addr_postcode plz postleitzahl código_postal
        code_postal cp cap cep postinumero postnummer kod_pocztowy индекс 邮编 郵便番号 우편번호""",
    "town": """town city addr_city municipality locality village suburb ort plz_ort wohnort stadt
        gemeinde ciudad localidad municipio cidade ville commune comune città località plaats
        woonplaats kaupunki kunta postitoimipaikka postort miasto miejscowość kota город
        城市 市区町村""",
    "time": """time request_time call_time received timestamp datetime date_time requested_at
        requested called_at called received_at time_received reported reported_at created_at
        created hora fecha_hora fecha_y_hora data_hora horário heure date_heure zeit uhrzeit
        zeitpunkt zeitstempel ora orario data_ora tijd czas saat zaman waktu thời_gian время
        时间 時間 時刻 日時 受付時刻 시간 الوقت समय""",
    "date": "date fecha data datum tarih tanggal ngày дата 日期 日付 날짜 التاريخ तारीख day",
    "deadline": """deadline deadline_s pickup_deadline pick_up_by latest_pickup evacuate_by due_by
        hora_límite fecha_límite plazo prazo heure_limite échéance frist scadenza крайний_срок
        截止时间 期限 마감""",
    "people": """people persons pax passengers headcount number_of_people num_people n_people
        no_of_people people_count group_size party_size evacuees casualties patients population
        pop residents personas pessoas personnes personen persone anzahl anzahl_personen osoby
        kişi orang jumlah_orang số_người люди человек количество 人数 人數 人口 인원
        عدد_الأشخاص الأشخاص लोग población população einwohner popolazione count""",
    "priority": """priority triage triage_class triage_category triage_colour triage_color
        urgency prioridad prioridade priorité priorität prioritaet priorità prioriteit
        priorytet triaje triagem sichtung öncelik prioritas приоритет 优先级 優先度 トリアージ
        우선순위 الأولوية प्राथमिकता""",
    "mobility": """mobility movilidad mobilidade mobilité mobilität mobilitaet mobilità
        mobiliteit mobilitas мобильность 行动能力 移動手段 이동성 التنقل गतिशीलता""",
    "name": """name full_name facility_name hospital_name nombre nome nom naam nazwa isim ad
        nama tên имя фио название 姓名 名称 名前 氏名 이름 الاسم नाम hospital facility""",
    "notes": """notes note comments comment remarks remark description desc notas observaciones
        observações remarques commentaire bemerkung bemerkungen notizen opmerkingen uwagi
        notlar catatan ghi_chú примечание примечания заметки 备注 備考 メモ 비고 ملاحظات टिप्पणी""",
    "beds": """beds free_beds available_beds camas leitos lits betten letti posti_letto bedden
        łóżka yatak койки 床位 病床数 병상 أسرة बिस्तर capacity""",
    "together": """together keep_together stay_together juntos ensemble zusammen insieme samen
        razem birlikte bersama вместе 一起 一緒""",
    "walk": "walk walk_m max_walk max_walk_m walk_limit walking_distance gehweite gehstrecke",
    "accepts": """accepts accept accepted accepts_triage accepted_classes acepta aceita accepte
        akzeptiert accetta accepteert przyjmuje принимает 接收 受入区分""",
    "kind": """kind facility_kind facility_type type amenity category tipo art typ soort rodzaj tür
        jenis тип 类型 種類 種別 유형""",
    "capacity": """capacity seats capacidad capacidade capacité kapazität kapazitaet capacità
        plazas lugares places plätze sitze posti kapasite kapasitas вместимость 容量 座位 定員
        정원 السعة क्षमता""",
    "start": "start start_facility depot base origin inicio départ partenza standort",
    "ready": """ready ready_s ready_time ready_at available available_at available_from
        disponible bereit""",
    "profile": "profile type vehicle_type kind tipo typ тип 类型 種類 vehicle",
    "status": "status",
    "street": """street_name full_street_name full_name fullname street stname st_name str_name
        road_name rd_name roadname st_label straßenname straße calle rue nom_voie via straatnaam
        addr_street voie rua logradouro straat katu gata ulica jalan улица""",
    "class": """highway fclass road_class rd_class street_class st_class functional_class func_class
        funcclass class mtfcc road_type straßenklasse clase classe""",
    "speed": """maxspeed max_speed speed_limit speedlimit spd_limit posted_speed speed speed_mph
        speed_kmh speed_kph mph kmh kph geschwindigkeit tempo velocidad vitesse velocità""",
    "oneway": """oneway one_way_dir oneway_dir dir_travel travel_dir traf_dir traffic_direction
        einbahn einbahnstraße sentido_único sens_unique senso_unico""",
    "bridge": "bridge is_bridge brücke puente pont ponte",
    "tunnel": "tunnel is_tunnel túnel galleria",
    "from_level": "from_level f_zlev f_elev from_elev f_level from_z_level",
    "to_level": "to_level t_zlev t_elev to_elev t_level to_z_level",
    "slowdown": "slowdown slow_down slowdown_factor factor delay_factor",
}
ROLES = tuple(_NAMES)
POSITION_ROLES = ("lat", "lon", "x", "y", "position")
ADDRESS_ROLES = ("address", "street", "number", "postcode", "town")
# Words that settle a role even inside a longer name, such as "Pickup latitude".
_TELLING_WORDS = {
    "lat": "lat latitude latitud latitudine",
    "lon": "lon lng longitude longitud longitudine",
    "x": "x easting",
    "y": "y northing",
    "position": "wkt mgrs usng coordinates",
    "address": "address addr adresse adres dirección endereço indirizzo osoite адрес 住所 地址",
    "deadline": "deadline",
    "time": "time timestamp",
    "people": "people persons population personas pessoas personnes personen persone",
    "priority": "triage priority",
    "mobility": "mobility",
    "name": "descrizione denominazione",
    "beds": "beds",
    "speed": "speed",
    "oneway": "oneway",
}


def columns_named(headers: Sequence[str], name: str) -> list[int]:
    """Case and punctuation count only if they must."""
    exact = [i for i, header in enumerate(headers) if header == name]
    return exact or [i for i, header in enumerate(headers) if plain(header) == plain(name)]


def is_settled(role: str, headers: Sequence[str], options: ReadOptions) -> bool:
    """Whether the user has named one of these columns for the role, or switched it off."""
    return any(
        own == role and (not name or columns_named(headers, name)) for own, name in options.columns
    )


def find_roles(
    source: str,
    headers: Sequence[str],
    wanted: Sequence[str],
    options: ReadOptions,
    tagged: Mapping[str, int],
) -> dict[str, int]:
    """The user's own choices come first, then HXL tags, whole names and telling words."""
    roles: dict[str, int] = {}
    # An empty name switches a role off.
    wanted = [role for role in wanted if (role, "") not in options.columns]
    for role, name in options.columns:
        columns = columns_named(headers, name)
        if role in wanted and columns and role not in roles:
            roles[role] = columns[0]
            options.notes.columns_met.add((role, name))
    # A position that the user names is not overruled by one that is merely recognised.
    named = next(
        (pair for pair in ("lat lon", "x y", "position") if set(pair.split()) & set(roles)), ""
    )
    wanted = [r for r in wanted if not named or r not in POSITION_ROLES or r in named.split()]
    for role, column in tagged.items():
        if role in wanted and column not in roles.values():
            roles.setdefault(role, column)

    for matches in (whole_name, telling_word):
        for role in wanted:
            free = {i: header for i, header in enumerate(headers) if i not in roles.values()}
            columns = [] if role in roles else matches(role, free)
            if len(columns) > 1 and not (role in POSITION_ROLES and {"lat", "lon"} <= set(roles)):
                names = [headers[column] for column in columns]
                raise InputError(messages.several_columns_for_role(source, names, role))
            if columns:
                roles[role] = columns[0]
    return roles


def recognised(headers: Sequence[str], wanted: Sequence[str], options: ReadOptions) -> int:
    """How much a row looks like the header: how many different names it has that are known."""
    cells = dict(enumerate(headers))
    named = {plain(name) for _, name in options.columns} & set(map(plain, headers))
    known = {column for role in wanted for column in whole_name(role, cells)}
    short = {i: cell for i, cell in cells.items() if len(cell) < 30}
    known |= {
        column for role in (*POSITION_ROLES, "address") for column in telling_word(role, short)
    }
    return len(named) + len({plain(headers[column]) for column in known})


def whole_name(role: str, headers: dict[int, str]) -> list[int]:
    # A unit or a hint in brackets is no part of the name.
    names = {i: plain(re.sub(r"[(\[（].*", "", header) or header) for i, header in headers.items()}
    for name in map(plain, _NAMES[role].split()):
        if columns := [i for i in names if names[i] == name]:
            return columns
    return []


def telling_word(role: str, headers: dict[int, str]) -> list[int]:
    telling = set(map(plain, _TELLING_WORDS.get(role, "").split()))
    return [
        i
        for i, header in headers.items()
        if any(plain(word) in telling for word in re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", header))
    ]
