// What the desk's server sends, as far as the checked scripts use it. See `abrp_geo/desk/views`.

type ListKind = "requests" | "facilities" | "vehicles" | "closures";

/** An uploaded list, and how to read it. */
interface ListFile {
  path: string;
  columns?: Record<string, string>;
  layer?: string;
  where?: string;
  crs?: string;
  date_order?: string;
  encoding?: string;
  placed?: Record<number, [number, number]>;
}

type Setup = Record<ListKind, ListFile>;

interface Column {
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

/** The news for one re-plan. */
interface Change {
  calls?: { id: string }[];
  undo?: boolean;
}

interface DeskState {
  stage: "welcome" | "setup" | "running";
  setup: Setup;
  entered: { change: Change; plan: string | null; problem: string };
  isOutdated: boolean;
}

/** A request on the map: a stop, or someone who is unserved. */
interface Person {
  id: string;
  check?: string;
  reason?: string;
  offMap?: boolean;
  marker?: L.Marker | L.CircleMarker;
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
  calls: { id: string; name: string; message: string; isCancelled: boolean }[];
  trips: { stops: Person[] }[];
  unserved: Person[];
  fleet: FleetVehicle[];
  moves: Move[];
  shifted: string;
  news: string[];
  warnings: string[];
  warningCodes: string[];
}
