// Small parts that the pages are built from. Whatever they are given goes in as text.

const LONG_LIST = 200;
const drawnFrom = new WeakMap();

function button(label, action, className = "") {
  const made = Object.assign(element("button", className, label), { type: "button" });
  made.addEventListener("click", action);
  return made;
}

const onClick = (id, action) => byId(id).addEventListener("click", action);
const note = (className, text) => text && element("p", className, typed(text));
const buttons = (...children) => element("div", "buttons", ...children);
const line = (what, ...actions) => element("li", "line", element("span", "", ...what), ...actions);
const fileName = (path) => path.split("/").at(-1);

function fold(title, isOpen, ...children) {
  const made = element("details", "", element("summary", "", title), ...children);
  return Object.assign(made, { open: Boolean(isOpen) });
}

function figures(pairs) {
  return pairs.map(([label, value]) => element("div", "", element("dt", "", label), element("dd", "", value)));
}

function menu(options, value) {
  const made = element("select", "", ...options.map(([key, label]) => new Option(label, key)));
  return Object.assign(made, { value: value ?? "" });
}

// The rest is made only when someone asks for it.
function list(things, rowOf, className = "", first = LONG_LIST) {
  const made = element("ul", className, ...things.slice(0, first).map(rowOf));
  if (things.length > first) {
    const more = element("li", "", button(`Show ${things.length - first} more`, () => more.replaceWith(...things.slice(first).map(rowOf))));
    made.append(more);
  }
  return made;
}

function printLink(label, vehicleIds, className = "button") {
  return Object.assign(element("a", className, label), { href: sheetsAddress(vehicleIds), target: "_blank" });
}

const sheetsAddress = (ids) => `sheets?of=${ids.map((id) => inForce.vehicles.indexOf(id))}`;

// Rebuilds a part of the page only if `facts` have changed, and keeps the focus where it was.
function redraw(id, facts, childrenOf) {
  const [holder, text] = [byId(id), JSON.stringify(facts)];
  if (drawnFrom.get(holder) === text) return false;
  drawnFrom.set(holder, text);
  const controls = () => [...holder.querySelectorAll("button, a, input, select, summary")];
  const focused = controls().indexOf(document.activeElement);
  holder.replaceChildren(...childrenOf().filter(Boolean));
  controls()[focused]?.focus({ preventScroll: true });
  return true;
}
