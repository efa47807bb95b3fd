// The forms for what happens during an incident. Each enters one change, whose effect is then shown.

// `sent` is the form that the change comes from. Any other form waits behind it.
function enter(change, sent = form) {
  if (sent) sent.isSent = true;
  return send(() => ({ do: "enter", version: state.version, change })).then((isDone) => {
    if (sent && !isDone) sent.isSent = false;
    if (form && form !== sent && isDone) form.isParked = true;
    showPage();
    return isDone;
  });
}

const changeButton = (label, change, className) => button(label, () => enter(change), className);

// In a re-plan a blank leaves these as they were, and "none" takes them away.
const TAKEN_AWAY_BY_NONE = ["needs", "party", "destination", "offers", "opens", "until"];

// The fields of a form that differ from what the plan has, or else a complaint as text.
function changesIn(entry, known, ifNone = "Nothing is changed.") {
  // A field drops the line breaks of the text that it shows.
  const changed = Object.entries(entry)
    .filter(([key, value]) => String(value ?? "") !== String(known[key] ?? "").replace(/[\r\n]/g, ""))
    .map(([key, value]) => [key, TAKEN_AWAY_BY_NONE.includes(key) ? (value ?? "none") : value]);
  if (changed.some(([key, value]) => value === undefined && !["at", "address"].includes(key))) {
    return "What the plan has cannot be emptied. Write what holds now instead.";
  }
  return changed.length ? Object.fromEntries(changed) : ifNone;
}

function newCall() {
  const newId = () => freeId("call", inForce.calls.map(({ id }) => id), state.lastCall);
  callForm({}, (entry) => enter({ calls: [{ id: newId(), ...entry }] }));
}

async function changeCall(id) {
  const call = inForce.calls.find((one) => one.id === id);
  if (!call) return;
  const { sentence, states, mayBeAtHome } = (await abrp.finding.lookUp(id)).people[0];
  const isUnsure = [...stops, ...plan.unserved].some((person) => person.id === id && person.check);
  const take = (entry) => {
    const changed = changesIn(entry, call, isUnsure ? "Nothing is changed. To settle the address, click on the exact place." : undefined);
    return typeof changed === "string" ? changed : enter({ calls: [{ id, ...changed }] });
  };
  const above = element("div", "", note("said", sentence), states.includes("waiting") && call.message && note("quiet", `Tell them: ${call.message}`));
  const reportButton = (label, kind) => button(label, () => abrp.reporting.report({ kind, request: id }).then((isDone) => isDone && closeForm()));
  const isFollowUp = states.includes("no_answer") || states.includes("refused");
  const isTakenForGone = mayBeAtHome && states.some((one) => one !== "waiting");
  above.append(buttons(
    (isFollowUp || isTakenForGone) && reportButton("They are still waiting", "waiting"),
    call.isCancelled && changeButton("Fetch after all", { calls: [{ id, status: "open" }] }),
    !call.isCancelled && (mayBeAtHome || isFollowUp) && changeButton("They need no vehicle: cancel the call", { cancel: [id] }, "danger"),
  ));
  if (!call.at) abrp.streets.markThoseIn(plan.unserved.find((one) => one.id === id)?.streets ?? []);
  callForm(call, take, { above });
}

function newClosure() {
  closureForm((drawn) => enter({ drawn: [{ id: freeId("closure", inForce.closures.map(({ id }) => id)), ...drawn }] }));
}

function newVehicle() {
  const where = whereField("Where it is now, if not at the first facility");
  const [ids, more] = [inForce.vehicles, abrp.needs.ofVehicle({})];
  const fields = [
    sideBySide(
      field("Name", "id", { value: freeId("bus", ids), required: true }),
      field("Kind", "profile", { options: [["bus", "Bus"], ["ambulance", "Ambulance"]], value: "bus" }),
      field("Seats", "capacity", { type: "number", min: 0, max: 1000 }),
      field("Ready in, minutes", "minutes", { type: "number", min: 0, max: 1440, value: 0 }),
    ),
    where.node,
    more.node,
  ];
  const submit = ({ id, profile, capacity, minutes }) => {
    if (!id.trim() || ids.includes(id.trim())) return "Give it a name that no other vehicle has.";
    const { layouts, wheelchairs, stretchers } = more.read();
    if (!layouts && !(capacity && (Number(capacity) || wheelchairs || stretchers))) return "Say how many seats it has.";
    return enter({ carriers: [{ id: id.trim(), profile, capacity: numberIn(capacity), ready: String(state.nowS + 60 * minutes), ...where.read(), ...more.read() }] });
  };
  openForm({ title: "New vehicle", fields, wanted: where.wanted, label: enterLabel(), submit });
}

function chooseVehicle() {
  const rowOf = ({ id, status }) => element("li", "", row(() => changeVehicle(id), element("b", "what", typed(id)), element("span", "rescue", status)));
  openForm({ title: "Which vehicle?", fields: [list(inForce.fleet, rowOf)] });
}

function changeEquipment(id) {
  const { seats, equipment } = inForce.fleet.find((one) => one.id === id);
  const more = abrp.needs.ofVehicle(equipment);
  more.node.open = true;
  const submit = ({ capacity }) => {
    const changed = changesIn({ capacity: numberIn(capacity), ...more.read() }, { capacity: seats, ...equipment });
    return typeof changed === "string" ? changed : enter({ carriers: [{ id, ...changed }] });
  };
  openForm({ title: id, fields: [field("Seats", "capacity", { type: "number", min: 0, max: 1000, value: seats }), more.node], label: enterLabel(), submit });
}

function changeVehicle(id) {
  const { status, seats, about, equipment } = inForce.fleet.find((one) => one.id === id);
  const title = `${id}${seats && !equipment.layouts ? `, ${counted(seats, "seat", "seats")}` : ""}`;
  const broken = changeButton("It has broken down", { broken_down: [id] }, "danger");
  if (status) {
    const back = changeButton("It is back in service", { carriers: [{ id, status: "in service" }] });
    return openForm({ title, fields: [note("said", `It is ${status}.`), buttons(back, status !== "broken down" && broken)] });
  }
  const fields = [note("quiet", about), field("Minutes behind the plan", "minutes", { type: "number", min: -600, max: 600, required: true, hint: "With a minus sign if it is ahead." })];
  const others = [element("h3", "", "Or"), buttons(broken, changeButton("Stand it down after this trip", { out_of_service: [id] }), button("Change its places or shift", () => changeEquipment(id)), printLink("Print its sheet", [id]))];
  openForm({ title, fields, label: enterLabel(), submit: ({ minutes }) => enter({ late: { [id]: 60 * minutes } }), others });
}

function changePlace(id) {
  const place = inForce.places.find((one) => one.id === id);
  if (place.isClosed) {
    return openForm({ title: place.name, fields: [note("said", "It is closed."), buttons(changeButton("It is open again", { places: [{ id, status: "open" }] }))] });
  }
  const where = !place.isPlaced && whereField("Where it is");
  const value = place.beds === null ? "" : Math.max(0, place.beds - state.live.facilities[id].bedsTaken);
  const more = abrp.needs.ofFacility(place);
  const hint = "Count the beds that are kept for those still to come as free.";
  const fields = [
    note("said", `${abrp.running.arrivalsText(id)}.`),
    field("Beds that are free now", "beds", { type: "number", min: 0, max: 1000000, required: !where && value !== "", value, hint }),
    where.node,
    more.node,
  ];
  const submit = ({ beds }) => {
    const changed = changesIn(more.read(), place, beds || where ? {} : undefined);
    return typeof changed === "string" ? changed : enter({ places: [{ id, free_beds: numberIn(beds), ...where.read?.(), ...changed }] });
  };
  const others = [buttons(changeButton("It takes nobody more: close it", { places: [{ id, status: "closed" }] }, "danger"))];
  openForm({ title: place.name, fields, wanted: where.wanted, label: enterLabel(), submit, others });
}

function newPlace() {
  placeForm({}, (place) => enter({ places: [place] }), { names: inForce.places.flatMap(({ id, name }) => [id, name]) });
}

// It is read as the first list of its kind was. Rows that were placed or changed here are that file's alone.
async function takeNewerList(kind, files) {
  const path = await abrp.files.upload(files);
  if (path) enter({ [kind]: { ...state.lists[kind], path, placed: {}, placed_before: {}, edits: {} } });
}

function planAfresh() {
  byId("menu").open = false;
  const options = Object.entries(state.methodTitles);
  const fields = [note("", "This takes no account of the times that people were told, and voids most sheets."), field("Method", "method", { options, value: inForce.method })];
  openForm({ title: "Plan the rest afresh", fields, label: enterLabel(), submit: ({ method }) => enter({ afresh: true, method }) });
}

actionsFor = (kind, thing) => {
  if (state.stage !== "running" || state.entered) return null;
  if (kind === "person") return buttons(button("Where are they?", () => changeCall(thing.id)));
  if (kind === "facility") return buttons(button("Change beds", () => changePlace(thing.id)));
  return buttons(changeButton("Reopen", { reopen: [thing.id] }));
};

map.on("personchosen", ({ person }) => state.stage === "running" && changeCall(person.id));
onClick("new-call", newCall);
onClick("new-closure", newClosure);
onClick("vehicle-news", chooseVehicle);
onClick("new-vehicle", newVehicle);
onClick("afresh", planAfresh);
onClick("undo", () => enter({ undo: true }, null));
