// What the desk's server sends, as far as the checked scripts use it. See `abrp_geo/desk/views`.

type ListKind = "requests" | "facilities" | "vehicles" | "closures";
/** A list, or a layer of streets. */
type FileKind = ListKind | "roads";

/** An uploaded list, and how to read it. */
interface ListFile {
  path: string;
  columns?: Record<string, string>;
  values?: Record<string, Record<string, string>>;
  edits?: Record<string, RowEdit>;
  layer?: string;
  where?: string;
  crs?: string;
  date_order?: string;
  encoding?: string;
  placed?: Record<number, [number, number]>;
}

interface RowEdit {
  cells?: Record<number, string>;
  is_removed?: boolean;
  id?: string;
}

interface WrittenRow {
  key: string;
  number: number;
  id: string;
  cells: string[];
}

type Setup = Record<FileKind, ListFile> & Record<string, unknown>;

interface Column {
  number: number;
  unknown: string[];
  meanings: string[];
  header: string;
  samples: string[];
  role: string;
  is_guess: boolean;
}

/** What the reader made of a list. */
interface Understood {
  total: string;
  columns: Column[];
  roles: string[];
  hasGeometry: boolean;
  problem: string;
  warnings: string[];
  asksHowToRead: boolean;
}

/** A call, a vehicle or a facility, by the names of its form's fields. */
type Entry = Record<string, string | number | undefined>;

/** A fold of fields in a form. `read` gives their values, and undefined for a blank. */
interface MoreFields {
  node: HTMLElement;
  read: () => Entry;
}

/** A request or a facility of the set-up. One from a file has the number of its `row`. */
interface Located {
  id: string;
  row: number | null;
  name: string;
  address: string;
  at: L.LatLngTuple | null;
  check: string;
  problem: string;
  streets: string[];
}

type Placeable = Located & { list: ListKind };

interface Survey {
  files: Partial<Record<ListKind, Understood>>;
  calls: Located[];
  facilities: Located[];
}

interface Method {
  method: string;
  title: string;
  isRecommended: boolean;
  plan: string | null;
  problem: string;
}

interface Card {
  figures: string[][];
  cost: string;
  alarms: string[];
}

/** The news for one re-plan. */
interface Change {
  calls?: { id: string; status?: "open" }[];
  drawn?: object[];
  reopen?: string[];
  retract?: string[];
  overruled?: string[][];
  undo?: boolean;
}

type ReportKind = "boarded" | "no_answer" | "refused" | "waiting" | "arrived";

interface ReportEntry {
  kind: ReportKind;
  request?: string;
  vehicle?: string;
  people?: number;
  ago_s?: number;
  due_s?: number;
}

/** One that a revision has, has an `id`. Any other has a `number`. */
interface ListedReport {
  id?: string;
  number?: number;
  text: string;
}

/** A pick-up or, with no `request`, an arrival. */
interface Visit {
  request: string;
  label: string;
  people: number;
  due: string;
  dueS: number;
  isDue: boolean;
  overdueMin: number;
}

interface LiveVehicle {
  id: string;
  next: Visit | null;
  end?: Visit | null;
  heard: string | null;
}

/** People who are confirmed, and people who are assumed. */
type Count = [number, number];
type Counts = Record<"waiting" | "aboard" | "arrived" | "followUp" | "cancelled", Count>;

interface Found {
  id: string;
  label: string;
  about: string;
  sentence: string;
}

interface FollowUp {
  id: string;
  people: number;
  label: string;
  phone: string;
  sentence: string;
}

interface LiveView {
  counts: Counts;
  vehicles: LiveVehicle[];
  facilities: Record<string, Counts>;
  unserved: Person[];
  followUps: FollowUp[];
  doubts: string[];
}

interface Task {
  id: string;
  kind: "order" | "sheet" | "call";
  subject: string;
  time: string;
  text: string;
  isUrgent: boolean;
  isDone: boolean;
}

/** Each stage has only its own keys. */
interface DeskState {
  stage: "welcome" | "setup" | "running";
  work: object | null;
  isOutdated: boolean;
  closed?: { title: string; about: string }[];

  setup: Setup;
  problem: string;
  rows: Record<ListKind, string>;
  found: Located | null;
  start: string;
  methods: Method[] | null;

  plan: string;
  entered: { change: Change; plan: string | null; problem: string; passedFork: string | null };
  now: string;
  nowS: number;
  live: LiveView;
  todo: Task[];
  reports: ListedReport[];
  pending: number;
  mustChange: boolean | null;
  reportsProblem: string;
  laterPacks: string;
  undoes: string;
  history: { at: string; revision: number; what: string }[];
}

/** A request on the map: a stop, or someone who is unserved. */
interface Person {
  id: string;
  people: number;
  isFollowUp?: boolean;
  check?: string;
  reason?: string;
  offMap?: boolean;
  marker?: L.Marker | L.CircleMarker;
}

/** Someone whom the map's search can find. `latin` has their name and address in a to z. */
interface Findable extends Person {
  name?: string;
  phone?: string;
  address?: string;
  party?: string;
  needs?: string;
  latin?: string;
}

interface StopOnMap extends Person {
  late: string;
  lateS: number;
  latePeople: number;
}

interface TripOnMap {
  vehicle: string;
  number: number;
  span: string;
  distance: string;
  facility: string;
  stops: StopOnMap[];
}

interface ZoneOnMap {
  name: string;
  geometry: GeoJSON.Geometry;
  facts: Record<string, string>;
}

interface Place {
  id: string;
  name: string;
  beds: number | null;
  /** The second, the people and the beds of each trip. */
  arrivals: number[][];
  offers: string;
  opens: string;
  isClosed: boolean;
  isPlaced: boolean;
}

interface FleetVehicle {
  id: string;
  instruction?: string;
  sheetNote?: string;
  isRoutine?: boolean;
  mustHear?: boolean;
  mustPrint?: boolean;
}

interface Move {
  id: string;
  was: string;
  now: string;
}

interface PlanView {
  calls: { id: string; name: string; phone: string; message: string; isCancelled: boolean }[];
  trips: TripOnMap[];
  vehicles: string[];
  places: Place[];
  closures: { id: string; name: string; slowdown: number | null }[];
  totals: string[][];
  understood: string;
  smallPrint: string;
  warningsOnNeeds: string[];
  unserved: Person[];
  cancelled: Person[];
  fleet: FleetVehicle[];
  moves: Move[];
  shifted: string;
  news: string[];
  warnings: string[];
  warningCodes: string[];
}

interface ClosedStreets {
  text: string;
  neighbour: { street: string; at: L.LatLngTuple; metres: number } | null;
}

/** The plan of a change that waits to be accepted. */
interface Proposal extends PlanView {
  callers: string[];
  secondCalls: string[];
  closedStreets: Record<string, ClosedStreets>;
  conflicts: { fact: string[]; text: string }[];
}
