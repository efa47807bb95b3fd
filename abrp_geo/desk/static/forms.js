// One form at a time takes the place of the panel's page. The map stays in reach beside it.

const COORDINATES = /^\s*(-?\d{1,3}\.\d+)\s*[,; ]\s*(-?\d{1,3}\.\d+)\s*$/;
const OFF_EARTH = "A latitude must lie between -90 and 90, and a longitude between -180 and 180.";
// Its `node`, what it wants from the map, whether it `isSent` or `isParked` behind a proposal, and what had the focus before.
let form = null;

function field(label, name, { value, hint, options, ...attributes } = {}) {
  const input = options ? menu(options, value) : Object.assign(element("input", ""), { autocomplete: "off", maxLength: 500, ...attributes, value: value ?? "" });
  input.name = name;
  return element("label", "", label, input, hint && element("span", "quiet", hint));
}

const sideBySide = (...fields) => element("div", "grid", ...fields);
const valuesOf = (node) => Object.fromEntries(new FormData(node));
const numberIn = (text) => (text === "" ? undefined : Number(text));

// An address, or a position that is typed or picked. `read` gives { address, at }.
function whereField(label, { address, at } = {}) {
  const status = element("span", "quiet");
  const node = field(label, "where", { value: address || at?.join(", "), placeholder: "12 Main St, or Main St & Mill Rd" });
  const input = node.querySelector("input");
  const wanted = { points: at ? [at] : [], hint: "Click the place on the map" };
  const tell = () => {
    const isOffEarth = COORDINATES.test(input.value) && !wanted.points.length;
    input.setCustomValidity(isOffEarth ? OFF_EARTH : "");
    status.className = isOffEarth ? "problem" : "quiet";
    status.textContent = isOffEarth ? OFF_EARTH : wanted.points.length ? "The blue dot on the map is used. Click to move it." : "Type an address, or click on the map.";
  };
  wanted.changed = (points) => {
    if (points.length && (!input.value.trim() || COORDINATES.test(input.value))) input.value = points[0].join(", ");
    tell();
  };
  input.addEventListener("input", () => {
    const numbers = input.value.match(COORDINATES);
    const isOnEarth = numbers && Math.abs(numbers[1]) <= 90 && Math.abs(numbers[2]) <= 180;
    wanted.points = isOnEarth ? [numbers.slice(1).map(Number)] : [];
    drawPicked();
    tell();
  });
  tell();
  const read = () => ({ at: wanted.points[0], address: (!COORDINATES.test(input.value) && input.value.trim()) || undefined });
  return { node: element("div", "", node, element("div", "line", status, byKeys())), input, wanted, read };
}

function byKeys() {
  const made = button("Use keys", () => byId("map").focus({ focusVisible: true }));
  return Object.assign(made, { title: "Move the map with the arrow keys, zoom with + and −, and press Enter" });
}

// `submit` gets the fields by name. It gives a complaint as text, or else a promise of success.
function openForm({ title, fields, wanted = null, label, submit, others = [], cancel = submit ? "Close" : "Back" }) {
  const problem = element("p", "problem");
  problem.role = "alert";
  const main = submit && element("button", "primary", label);
  const heading = Object.assign(element("h2", "", typed(title)), { tabIndex: -1 });
  const node = element("form", "", heading, ...fields, problem, buttons(main, button(cancel, closeForm)), ...others);
  const own = { node, wanted, isSent: false, opener: form?.opener ?? document.activeElement };
  node.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (!main || main.disabled) return;
    const result = submit(valuesOf(node));
    problem.textContent = typeof result === "string" ? result : "";
    if (typeof result === "string") return;
    main.disabled = true;
    const isDone = await result;
    main.disabled = false;
    if (isDone && !own.isSent && form === own) closeForm();
  });
  form = own;
  byId("form").replaceChildren(node);
  showPage();
  (node.querySelector("input, select") ?? heading).focus();
}

function closeForm() {
  const opener = form?.opener;
  form = null;
  showPage();
  (opener?.isConnected && opener.offsetParent ? opener : byId(state.stage === "running" ? "new-call" : "compare")).focus({ preventScroll: true });
}

function confirmFirst(title, text, label, action, more = []) {
  byId("menu").open = false;
  openForm({ title, fields: [note("", text), ...more], label, submit: action, cancel: "Cancel" });
}
