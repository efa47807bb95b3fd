// The one global under which each checked script offers its functions.
declare var abrp: Record<string, object>;

// The rest are defined by the older scripts, which `tsconfig.json` excludes.

/** What an element can be given. Empty values are left out. */
type Child = Node | string | false | null | undefined;

declare const map: L.Map;
declare const planLayers: L.LayerGroup;
declare let state: DeskState;
declare let inForce: PlanView;
declare let plan: PlanView;
declare let stops: Person[];
declare let form: { isSent: boolean; node: HTMLElement } | null;

declare function byId(id: "chooser" | "street"): HTMLInputElement;
declare function byId(id: string): HTMLElement;
declare function element(tag: string, className: string, ...children: Child[]): HTMLElement;
declare function typed(text: string | undefined): Child;
declare function note(className: string, text: string | false): Child;
declare function button(label: string, action: () => unknown, className?: string): HTMLElement;
declare function row(action: () => void, ...children: Child[]): HTMLElement;
declare function line(what: Child[], ...actions: Child[]): HTMLElement;
declare function fold(title: string, isOpen: boolean, ...children: Child[]): HTMLElement;
declare function list<T>(things: T[], rowOf: (thing: T) => Node, className?: string, first?: number): HTMLElement;
declare function menu(options: string[][], value: string): HTMLSelectElement;
declare function field(label: string, name: string, attributes: object): HTMLElement;
declare function sideBySide(...fields: HTMLElement[]): HTMLElement;
declare function printLink(label: Child, vehicleIds: string[], className?: string): HTMLElement;
declare function redraw(id: string, facts: unknown, childrenOf: () => Child[]): boolean;

declare function counted(count: number, one: string, many: string): string;
declare function fileName(path: string): string;
declare function folded(text: string): string;
declare function decodePolyline(text: string, decimals: number): L.LatLngTuple[];

declare function command(name: string, details?: object): Promise<boolean>;
declare function enter(change: Change): Promise<boolean>;
declare function nudge(address: string): Promise<boolean>;
declare function setUp(fieldsFor: (setup: Setup) => object): Promise<boolean>;
declare function complain(text: string): void;
declare function showSaved(): void;
declare function showWork(): void;
