// The forms for what happens during an incident. Each enters one change, whose effect is then shown.

function enter(change) {
  const sent = form;
  if (sent) sent.isSent = true;
  return send(() => ({ do: "enter", version: state.version, change })).then((isDone) => {
    if (sent && !isDone) sent.isSent = false;
    return isDone;
  });
}

const changeButton = (label, change, className) => button(label, () => enter(change), className);

function newCall() {
  const newId = () => freeId("call", inForce.calls.map(({ id }) => id), state.lastCall);
  callForm({}, (entry) => enter({ calls: [{ id: newId(), ...entry }] }));
}

function changeCall(id) {
  const call = inForce.calls.find((one) => one.id === id);
  const isUnsure = [...stops, ...plan.unserved].some((person) => person.id === id && person.check);
  const take = (entry) => {
    const changed = Object.entries(entry).filter(([key, value]) => String(value ?? "") !== String(call[key] ?? ""));
    if (changed.some(([key, value]) => value === undefined && !["at", "address"].includes(key))) {
      return "What the plan has cannot be emptied. Write what holds now instead.";
    }
    if (!changed.length) return isUnsure ? "Nothing is changed. To settle the address, click on the exact place." : "Nothing is changed.";
    return enter({ calls: [{ id, ...Object.fromEntries(changed) }] });
  };
  const isWaiting = plan.unserved.some((one) => one.id === id) || stops.some((stop) => stop.id === id && stop.arriveS >= state.nowS);
  const above = note("said", isWaiting ? `Tell them: ${call.message}` : "By the plan, they have been picked up.");
  if (!call.at) abrp.streets.markThoseIn(plan.unserved.find((one) => one.id === id)?.streets ?? []);
  callForm(call, take, { above, others: isWaiting ? [buttons(changeButton("They need no vehicle: cancel the call", { cancel: [id] }, "danger"))] : [] });
}

function newClosure() {
  closureForm((drawn) => enter({ drawn: [{ id: freeId("closure", inForce.closures.map(({ id }) => id)), ...drawn }] }));
}

function newVehicle() {
  const where = whereField("Where it is now, if not at the first facility");
  const ids = inForce.vehicles;
  const fields = [
    sideBySide(
      field("Name", "id", { value: freeId("bus", ids), required: true }),
      field("Kind", "profile", { options: [["bus", "Bus"], ["ambulance", "Ambulance"]], value: "bus" }),
      field("Seats", "capacity", { type: "number", min: 1, max: 1000, required: true }),
      field("Ready in, minutes", "minutes", { type: "number", min: 0, max: 1440, value: 0 }),
    ),
    where.node,
  ];
  const submit = ({ id, profile, capacity, minutes }) => {
    if (!id.trim() || ids.includes(id.trim())) return "Give it a name that no other vehicle has.";
    return enter({ carriers: [{ id: id.trim(), profile, capacity: Number(capacity), ready: String(state.nowS + 60 * minutes), ...where.read() }] });
  };
  openForm({ title: "New vehicle", fields, wanted: where.wanted, label: enterLabel(), submit });
}

function chooseVehicle() {
  const rowOf = ({ id, status }) => element("li", "", row(() => changeVehicle(id), element("b", "what", typed(id)), element("span", "rescue", status)));
  openForm({ title: "Which vehicle?", fields: [list(inForce.fleet, rowOf)] });
}

function changeVehicle(id) {
  const { status, seats } = inForce.fleet.find((one) => one.id === id);
  const title = `${id}${seats ? `, ${counted(seats, "seat", "seats")}` : ""}`;
  const broken = changeButton("It has broken down", { broken_down: [id] }, "danger");
  if (status) {
    const back = changeButton("It is back in service", { carriers: [{ id, status: "in service" }] });
    return openForm({ title, fields: [note("said", `It is ${status}.`), buttons(back, status !== "broken down" && broken)] });
  }
  const fields = [field("Minutes behind the plan", "minutes", { type: "number", min: -600, max: 600, required: true, hint: "With a minus sign if it is ahead." })];
  const others = [element("h3", "", "Or"), buttons(broken, changeButton("Stand it down after this trip", { out_of_service: [id] }))];
  openForm({ title, fields, label: enterLabel(), submit: ({ minutes }) => enter({ late: { [id]: 60 * minutes } }), others });
}

const peopleIn = (place, isCounted) => place.arrivals.filter(([second]) => isCounted(second)).reduce((sum, [, people]) => sum + people, 0);
const arrivedAt = (place) => peopleIn(place, (second) => second <= state.nowS);
const dueAt = (place) => peopleIn(place, (second) => second > state.nowS);

function changePlace(id) {
  const place = inForce.places.find((one) => one.id === id);
  if (place.isClosed) {
    return openForm({ title: place.name, fields: [note("said", "It is closed."), buttons(changeButton("It is open again", { places: [{ id, status: "open" }] }))] });
  }
  const where = !place.isPlaced && whereField("Where it is");
  const value = place.beds === null ? "" : place.beds - arrivedAt(place);
  const hint = "Count the beds that are kept for those still to come as free.";
  const fields = [
    note("said", `By the plan, ${arrivedAt(place)} have arrived, and ${dueAt(place)} are still to come.`),
    field("Beds that are free now", "beds", { type: "number", min: 0, max: 1000000, required: !where, value, hint }),
    where.node,
  ];
  const submit = ({ beds }) => enter({ places: [{ id, free_beds: numberIn(beds), ...where.read?.() }] });
  const others = [buttons(changeButton("It takes nobody more: close it", { places: [{ id, status: "closed" }] }, "danger"))];
  openForm({ title: place.name, fields, wanted: where.wanted, label: enterLabel(), submit, others });
}

function newPlace() {
  placeForm({}, (place) => enter({ places: [place] }), { names: inForce.places.flatMap(({ id, name }) => [id, name]) });
}

// It is read as the first list of its kind was. Rows that were placed by a click are that file's alone.
async function takeNewerList(kind, files) {
  const path = await abrp.files.upload(files);
  if (path) enter({ [kind]: { ...state.lists[kind], path, placed: {} } });
}

function planAfresh() {
  byId("menu").open = false;
  const options = Object.entries(state.methodTitles);
  const fields = [note("", "This takes no account of the times that people were told, and voids most sheets."), field("Method", "method", { options, value: inForce.method })];
  openForm({ title: "Plan the rest afresh", fields, label: enterLabel(), submit: ({ method }) => enter({ afresh: true, method }) });
}

actionsFor = (kind, thing) => {
  if (state.stage !== "running" || state.entered) return null;
  if (kind === "person") return buttons(button("Change or cancel", () => changeCall(thing.id)));
  if (kind === "facility") return buttons(button("Change beds", () => changePlace(thing.id)));
  return buttons(changeButton("Reopen", { reopen: [thing.id] }));
};

map.on("personchosen", ({ person }) => state.stage === "running" && !state.entered && changeCall(person.id));
onClick("new-call", newCall);
onClick("new-closure", newClosure);
onClick("vehicle-news", chooseVehicle);
onClick("new-vehicle", newVehicle);
onClick("afresh", planAfresh);
onClick("undo", () => enter({ undo: true }));
