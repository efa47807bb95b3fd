// The one global under which each checked script offers its functions.
declare var abrp: Record<string, Record<string, any>>;

// The rest are defined by the older scripts, which `tsconfig.json` excludes.

/** What an element can be given. Empty values are left out. */
type Child = Node | string | false | null | undefined;

declare const map: L.Map;
declare const planLayers: L.LayerGroup;
declare let state: DeskState;
declare let inForce: PlanView;
declare let plan: PlanView;
declare let stops: StopOnMap[];
declare let survey: Survey | null;
declare let picking: object | null;
declare const view: { trip: TripOnMap | null };
declare let form: { isSent: boolean; node: HTMLElement } | null;

declare function byId(id: "chooser" | "search" | "street"): HTMLInputElement;
declare function byId(id: string): HTMLElement;
declare function element(tag: string, className: string, ...children: Child[]): HTMLElement;
declare function popup(title: string, facts: Record<string, string>): HTMLElement;
declare function typed(text: string | undefined): Child;
declare function note(className: string, text: string | false | undefined): Child;
declare function button(label: string, action: () => unknown, className?: string): HTMLButtonElement;
declare function buttons(...children: Child[]): HTMLElement;
declare function figures(pairs: string[][]): HTMLElement[];
declare function row(action: () => void, ...children: Child[]): HTMLElement;
declare function line(what: Child[], ...actions: Child[]): HTMLElement;
declare function fold(title: string, isOpen: boolean, ...children: Child[]): HTMLElement;
declare function list<T>(things: T[], rowOf: (thing: T) => Node, className?: string, first?: number): HTMLElement;
declare function menu(options: string[][], value: string): HTMLSelectElement;
declare function field(label: string, name: string, attributes: object): HTMLElement;
declare function sideBySide(...fields: Child[]): HTMLElement;
declare function printLink(label: Child, vehicleIds: string[], className?: string): HTMLElement;
declare function redraw(id: string, facts: unknown, childrenOf: () => Child[]): boolean;

declare function counted(count: number, one: string, many: string): string;
declare function fileName(path: string): string;
declare function decodePolyline(text: string, decimals: number): L.LatLngTuple[];

declare function headCount(count: number): string;
declare function numberIn(text: string): number | undefined;
declare function freeId(prefix: string, used: string[]): string;
declare function near(at: L.LatLngTuple): L.LatLngTuple;

declare function personRow(person: Person, options?: { withTrip: boolean }): HTMLElement;
declare function showPerson(person: Person): void;
declare function tripLines(trip: TripOnMap): HTMLElement[];
declare function chooseTrip(trip: TripOnMap): void;
declare function setPicked(points: L.LatLngTuple[]): void;

declare function openForm(form: object): void;
declare function closeForm(): void;
declare function valuesOf(node: HTMLElement): Record<string, string>;
declare function confirmFirst(title: string, text: string, label: string, action: () => unknown, more: Child[]): void;
declare function whereField(
  label: string,
  known: object,
): { node: HTMLElement; input: HTMLInputElement; wanted: object; read: () => { at?: L.LatLngTuple; address?: string } };
declare function changeButton(label: string, change: Change): HTMLElement;
declare function changeCall(id: string): void;
declare function changePlace(id: string): void;
declare function newPlace(): void;
declare function editTyped(kind: ListKind, id: string): void;
declare function takeNewerList(kind: ListKind, files: FileList): void;

declare function command(name: string, details?: object): Promise<boolean>;
declare function enter(change: Change, sent?: object | null): Promise<boolean>;
declare function poll(): Promise<boolean>;
declare function ask(address: string): Promise<any>;
declare function documentOf(key: string): Promise<any>;
declare function takeComplaint(): string;
declare function nudge(address: string): Promise<boolean>;
declare function setUp(fieldsFor: (setup: Setup) => object): Promise<boolean>;
declare function complain(text: string): void;
declare function showSaved(): void;
declare function showWork(): void;
