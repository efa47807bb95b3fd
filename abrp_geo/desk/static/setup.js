// Setting an incident up.

const LISTS = ["requests", "facilities", "vehicles", "closures"];
const settingInputs = [...byId("setup").querySelectorAll("[name]")];
// What the desk has made of the set-up. While a newer one is in the making, the last one stays.
let survey = null;
let framedFor = null;
let typedPositions = new Set();

function showSetup(newest) {
  const { setup } = state;
  // Until its addresses are found, a new survey would take them off the map.
  if (newest) survey = newest.hasRoads || state.isSurveyed || !survey?.hasRoads ? newest : { ...survey, files: newest.files };
  byId("setup-problem").textContent = [state.problem, ...(survey?.problems ?? [])].filter(Boolean).join("\n");
  showRoads();
  for (const kind of LISTS) {
    const understood = setup[kind] && survey?.files[kind];
    redraw(`${kind}-file`, [setup[kind], understood], () => abrp.files.card(kind, setup[kind], understood));
  }
  redraw("typed-calls", setup.calls, () => setup.calls.map((call) => typedRow(call, [headCount(call.people), call.companions && counted(call.companions, "companion", "companions"), call.priority, call.needs, call.name], editTypedCall)));
  redraw("typed-places", setup.places, () => setup.places.map((place) => typedRow(place, [place.kind, place.free_beds >= 0 ? counted(place.free_beds, "bed", "beds") : "no limit on beds", place.offers, place.opens && `opens ${place.opens}`], editTypedPlace)));
  redraw("typed-drawn", setup.drawn, () => setup.drawn.map(({ id, name }) => line([typed(name ?? id)], button("Remove", () => putTyped("drawn", id, null)))));
  showDoubtful();
  showSettings();
  const hasProblem = state.problem || survey?.problems.length || LISTS.some((kind) => setup[kind] && survey?.files[kind]?.problem);
  const obstacle = state.lacking.length ? `Still needed: ${state.lacking.join(", ")}.` : hasProblem || state.roadsProblem ? "Put right what is marked in red." : "";
  byId("lacking").textContent = obstacle;
  byId("compare").classList.toggle("primary", !obstacle);
}

function showRoads() {
  const [{ roads }, isLoaded] = [state.setup, survey?.hasRoads && state.isSurveyed];
  const warnings = roads && !state.roadsProblem ? (survey?.warnings ?? []) : [];
  const needsPosition = roads && isLoaded && !survey.roadsBox;
  byId("road-choices").hidden = Boolean(roads);
  byId("download-around").hidden = !survey?.box;
  redraw("roads", [roads, state.roadsProblem, warnings, needsPosition], () => [
    roads && element("ul", "", line([element("b", "", typed(roads.path ? fileName(roads.path) : `Download of ${roads.place ?? "the calls' area"}`))], button("Change", () => setUp(() => ({ roads: null }))))),
    note("problem", state.roadsProblem),
    state.roadsProblem && button("Try again", () => nudge("again")),
    needsPosition && note("caution", "This file holds a whole region. To see the map, add a facility by its latitude and longitude, or a list with positions."),
    ...warnings.map((warning) => note("caution", warning)),
  ]);
  redraw("road-files", state.roadFiles, () => {
    const byName = new Map(state.roadFiles.map((path) => [fileName(path), path]));
    return [byName.size && buttons(...[...byName].map(([name, path]) => button(typed(`Use ${name}`), () => setUp(() => ({ roads: { path } })))))];
  });
}

function typedRow(entry, facts, edit) {
  const what = element("span", "what", element("b", "", typed(entry.id)), element("span", "quiet", typed([...facts, entry.address].filter(Boolean).join(" · "))));
  return element("li", "", row(() => edit(entry), what, element("span", "when", "Change")));
}

// With no `entry` it is removed, and with no `id` it is added.
function putTyped(name, id, entry) {
  return setUp((setup) => ({ [name]: id ? setup[name].map((old) => (old.id === id ? entry : old)).filter(Boolean) : [...setup[name], entry] }));
}

const removing = (name, id) => (id ? [buttons(button("Remove it", () => putTyped(name, id, null).then(closeForm), "danger"))] : []);

function editTypedCall(call = {}) {
  const newId = () => freeId("call", [...state.setup.calls, ...(survey?.calls ?? [])].map(({ id }) => id), state.setup.calls.length);
  const above = showFound(survey?.calls.find(({ id }) => id === call.id));
  callForm(call, (entry) => putTyped("calls", call.id, { id: call.id ?? newId(), ...entry }), { above, others: removing("calls", call.id) });
}

function editTypedPlace(place = {}) {
  const names = [...state.setup.places, ...(survey?.facilities ?? [])].map(({ id }) => id);
  const above = showFound(survey?.facilities.find(({ id }) => id === place.id));
  placeForm(place, (entry) => putTyped("places", place.id, entry), { names, sites: survey?.sites, above, others: removing("places", place.id) });
}

// Brings the map to it, or to its candidates, and gives a note of what is in doubt.
function showFound(thing) {
  if (!thing) return null;
  abrp.streets.markThoseIn(thing.streets);
  if (thing.at) map.setView(near(thing.at), Math.max(16, map.getZoom()), { animate: false });
  return note("caution", thing.problem || thing.check);
}

function doubtfulThings() {
  const things = [...(survey?.facilities ?? []).map((one) => ({ ...one, kind: "facilities" })), ...(survey?.calls ?? []).map((one) => ({ ...one, kind: "requests" }))];
  return things.filter((one) => one.problem || one.check).sort((a, b) => Boolean(b.problem) - Boolean(a.problem));
}

function showDoubtful() {
  const things = doubtfulThings();
  const rowOf = (thing) => {
    const what = element("span", "what", element("b", "", typed(thing.id)), " ", typed(thing.address));
    what.append(element("span", thing.problem ? "rescue" : "late", typed(thing.problem || `Check: ${thing.check}`)));
    return element("li", "", row(() => placeByClick(thing), what, element("span", "when", "Place")));
  };
  byId("doubtful").hidden = !things.length;
  redraw("doubtful", things, () => [
    element("h2", "", `${counted(things.length, "address", "addresses")} to place or check`),
    note("quiet", "Choose one, then click where it is. No vehicle goes to one that is marked in red."),
    list(things, rowOf),
  ]);
}

// It goes on to the next, so that a list is worked through with a click and Enter for each.
function placeByClick(thing, isOneOfMany = true) {
  const isTyped = thing.row === null;
  if (isTyped && thing.kind === "requests") return editTypedCall(state.setup.calls.find(({ id }) => id === thing.id));
  if (isTyped) return editTypedPlace(state.setup.places.find(({ id }) => id === thing.id));
  const things = doubtfulThings().filter((one) => one.row !== null);
  const next = isOneOfMany && things[things.findIndex((one) => one.kind === thing.kind && one.row === thing.row) + 1];
  const where = whereField("Latitude, longitude", { at: thing.at });
  where.input.placeholder = "Click on the map";
  const { changed } = where.wanted;
  where.wanted.changed = (points) => {
    changed(points);
    if (!byId("map").matches(":focus-visible")) where.input.focus();
  };
  const submit = () => {
    const { at } = where.read();
    if (!at) return "Click on the map first.";
    return abrp.files.change(thing.kind, (file) => ({ placed: { ...file.placed, [thing.row]: at } })).then((isDone) => (isDone && next ? placeByClick(next) : isDone));
  };
  const fields = [note("said", [thing.name, thing.address].filter(Boolean).join(", ")), showFound(thing), where.node];
  const others = next ? [buttons(button("Skip to the next", () => placeByClick(next)))] : [];
  openForm({ title: `Where is ${thing.id}?`, fields, wanted: where.wanted, label: "It is here", submit, others });
}

function showSettings() {
  for (const part of byId("setup").querySelectorAll("[data-counted]")) part.hidden = Boolean(state.setup.vehicles);
  byId("seats-label").textContent = state.setup.vehicles ? "Seats, if the file has none" : "Seats in a bus";
  for (const input of settingInputs.filter((one) => one !== document.activeElement && !one.dataset.isSending)) {
    const value = state.setup[input.name];
    if (input.type === "checkbox") input.checked = value;
    else input.value = value === null ? "" : input.dataset.unit ? value / input.dataset.unit : input.name === "start" ? value.slice(0, 16) : value;
  }
}

async function takeSetting({ target: input }) {
  if (!input.reportValidity() || (input.value === "" && !("optional" in input.dataset))) return;
  let value = input.type === "checkbox" ? input.checked : input.value || null;
  if (value && input.type === "number") value = Number(value) * (input.dataset.unit ?? 1);
  if (value && input.name === "start") value = `${value.slice(0, 16)}:00`;
  input.dataset.isSending = "yes";
  await setUp(() => ({ [input.name]: value }));
  delete input.dataset.isSending;
}

// Before there is a plan, the map shows who waits, the facilities and the closures.
function drawSurvey() {
  const { calls = [], facilities = [], closures = [], box, roadsBox, hasRoads } = survey ?? {};
  const shown = facilities.filter(({ at }) => at).map((one) => ({ ...one, name: one.name || one.id, beds: one.beds ?? undefined, people: undefined }));
  const area = box ?? roadsBox;
  homeLon = area?.[0] ?? 0;
  showPlan({ trips: [], unserved: [], vehicles: [], facilities: shown, closures, background: { closed: [] }, miles: state.setup.units === "miles" });
  for (const call of calls.filter(({ at }) => at)) {
    const style = { kind: call.priority, text: "", color: "#0b3d91", unsure: call.check, radius: calls.length > FEW_STOPS ? 4 : 7, opacity: 1, weight: 12 };
    const move = button("Move", () => placeByClick({ ...call, kind: "requests" }, false));
    new StopMarker(near(call.at), style).bindPopup(() => popup(call.id, personFacts(call), buttons(move))).addTo(planLayers);
  }
  const key = JSON.stringify([hasRoads, Boolean(roadsBox), state.setup.roads, survey?.files.requests?.total, survey?.files.facilities?.total]);
  if (area && key !== framedFor) {
    const [west, south, east, north] = calls.length > 1 || !roadsBox ? area : roadsBox;
    const points = calls.length > 1 && [...calls, ...facilities].map(({ at }) => at && near(at)).filter((at) => at && L.latLngBounds(near([south, west]), near([north, east])).contains(at));
    map.fitBounds(points?.length ? points : [near([south, west]), near([north, east])], { padding: [28, 28], maxZoom: 16, animate: false });
  }
  framedFor = key;
  showNewlyTyped([...calls, ...facilities]);
}

// So that the user sees where an address has landed. The map holds still while they aim a click.
function showNewlyTyped(things) {
  const typedIn = things.filter(({ row, at }) => row === null && at).map(({ at }) => at);
  const unseen = typedIn.filter((at) => !typedPositions.has(String(at)) && !map.getBounds().contains(near(at)));
  typedPositions = new Set(typedIn.map(String));
  if (unseen.length && !picking) map.fitBounds(typedIn.map(near), { padding: [60, 60], maxZoom: 16, animate: false });
}

async function takeFiles(kind, files) {
  const path = await abrp.files.upload(files);
  if (path) setUp(() => ({ [kind]: { path } }));
}

for (const step of document.querySelectorAll("[data-drop]")) abrp.files.takeDrops(step, (files) => takeFiles(step.dataset.drop, files));
for (const one of document.querySelectorAll("[data-choose]")) one.addEventListener("click", () => abrp.files.choose((files) => takeFiles(one.dataset.choose, files)));
for (const input of settingInputs) input.addEventListener("change", takeSetting);
byId("download").addEventListener("submit", (event) => {
  event.preventDefault();
  setUp(() => ({ roads: { place: byId("place").value.trim() } }));
});
onClick("download-around", () => setUp(() => ({ roads: { bbox: survey.box } })));
onClick("add-call", () => editTypedCall());
onClick("add-place", () => editTypedPlace());
onClick("add-drawn", () => closureForm((drawn) => putTyped("drawn", null, { id: freeId("drawn", state.setup.drawn.map(({ id }) => id)), ...drawn })));
onClick("compare", () => {
  const marked = byId("setup").querySelector(".problem:not(:empty)");
  if (marked && !state.lacking.length) marked.scrollIntoView({ block: "center" });
  // A setting that was typed a moment ago may still be on its way.
  else if (settingInputs.every((input) => input.reportValidity())) send(() => ({ do: "compare", version: state.version }));
});
