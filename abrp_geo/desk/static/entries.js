// The forms for a call, a facility and a closure. Each hands its entry to `take`.

const TRIAGE = [["", "Not given"], ["red", "Red: immediate"], ["yellow", "Yellow: delayed"], ["green", "Green: minor"], ["black", "Black: expectant"]];
const MOBILITY = [["walking", "Can walk"], ["wheelchair", "Wheelchair"], ["stretcher", "Stretcher"]];
const KINDS = [["", "Takes anyone"], ["hospital", "Hospital"], ["shelter", "Shelter"]];
const NO_PLACE = "Say where: type an address, or click on the map.";

const enterLabel = (isNew) => (state.stage === "running" ? "Show the effect" : isNew ? "Add" : "Save");

function freeId(prefix, used, after = 0) {
  const taken = new Set(used);
  let number = after + 1;
  while (taken.has(`${prefix}-${number}`)) number++;
  return `${prefix}-${number}`;
}

function callForm(call, take, { above, others } = {}) {
  const where = whereField("Where", call);
  const more = abrp.needs.ofCall(call, state.stage === "running" ? inForce.places : (survey?.facilities ?? []));
  const fields = [
    above,
    where.node,
    sideBySide(
      field("People", "people", { type: "number", min: 1, max: 100000, required: true, value: call.people ?? 1 }),
      field("Triage", "priority", { options: TRIAGE, value: call.priority }),
      field("Mobility", "mobility", { options: MOBILITY, value: call.mobility ?? "walking" }),
      field("Pick up by, if it matters", "deadline", { value: call.deadline, placeholder: "14:30" }),
    ),
    sideBySide(field("Name", "name", { value: call.name }), field("Phone", "phone", { value: call.phone, type: "tel" })),
    field("Notes for the driver", "notes", { value: call.notes }),
    more.node,
  ];
  const submit = ({ people, priority, mobility, deadline, name, phone, notes }) => {
    const { at, address } = where.read();
    if (!at && !address) return NO_PLACE;
    if (deadline && deadline !== call.deadline && !/^(\d{4}-\d\d-\d\d )?([01]?\d|2[0-3]):[0-5]\d( ?[A-Z]{3,4}| ?[+-]\d\d(:?\d\d)?)?$/.test(deadline.trim())) {
      return "Write the time as 14:30, or as 2026-03-14 14:30.";
    }
    const { wheelchairs = 0, stretchers = 0 } = more.read();
    if (wheelchairs + stretchers > Number(people)) return "Count those in wheelchairs and on stretchers under People too.";
    const texts = Object.entries({ priority, mobility, deadline, name, phone, notes }).map(([key, text]) => [key, text.trim() || undefined]);
    return take({ at, address, people: Number(people), ...Object.fromEntries(texts), ...more.read() });
  };
  openForm({ title: call.id ?? "New call", fields, wanted: where.wanted, label: enterLabel(!call.id), submit, others });
}

function placeForm(place, take, { names, sites = [], above, others } = {}) {
  const where = whereField("Where", place);
  const [name, kind] = [field("Name", "id", { value: place.id, required: true }), field("Kind", "kind", { options: KINDS, value: place.kind })];
  const known = !sites.length ? null : field("Take one from the map", "site", { options: [["", "Choose…"], ...sites.map((site, index) => [index, site.name])], hint: "The map may be old. Check that it is open." });
  known?.addEventListener("change", ({ target }) => {
    const site = sites[target.value];
    if (!site) return;
    [name.lastChild.value, kind.lastChild.value, where.input.value] = [site.name, site.kind, ""];
    setPicked([site.at]);
    map.panTo(near(site.at));
  });
  const beds = field("Free beds", "beds", { type: "number", min: 0, max: 1000000, value: place.free_beds, placeholder: "No limit" });
  const more = abrp.needs.ofFacility(place);
  const submit = (values) => {
    const [{ at, address }, id] = [where.read(), values.id.trim()];
    if (!at && !address) return NO_PLACE;
    if (!id || (id !== place.id && names.includes(id))) return "Give it a name that no other facility has.";
    return take({ id, at, address, kind: values.kind || undefined, free_beds: numberIn(values.beds), ...more.read() });
  };
  const fields = [above, known, name, where.node, sideBySide(kind, beds), more.node];
  openForm({ title: place.id ?? "New facility", fields, wanted: where.wanted, label: enterLabel(!place.id), submit, others });
}

function closureForm(take) {
  const status = element("span", "");
  const wanted = { points: [], isShape: true, hint: "Click where the road has gone" };
  wanted.changed = (points) => {
    const shapes = ["Nothing is marked yet.", "A point: the nearest road.", "A line: roads that it crosses or follows."];
    status.textContent = shapes[points.length] ?? "An area: every road inside it.";
  };
  wanted.changed([]);
  const fields = [
    note("", "Click once on a road, twice for a line across or along it, or round the corners of a flooded area."),
    element("p", "said", status),
    buttons(button("Take back the last click", () => setPicked(wanted.points.slice(0, -1))), byKeys()),
    field("Name, if you like", "name", { placeholder: "Mill Road bridge" }),
    field("The road is", "slowdown", { options: [["", "Closed"], ["2", "Slow: twice as long"], ["5", "Very slow: five times as long"]] }),
  ];
  const submit = ({ name, slowdown }) =>
    wanted.points.length ? take({ points: wanted.points, name: name.trim() || undefined, slowdown: numberIn(slowdown) }) : "Click on the map first.";
  openForm({ title: "Close a road", fields, wanted, label: enterLabel(true), submit });
}
