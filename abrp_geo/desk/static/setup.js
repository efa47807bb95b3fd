// Setting an incident up.

const LISTS = ["requests", "facilities", "vehicles", "closures"];
// What the desk has made of the set-up. While a newer one is in the making, the last one stays.
let survey = null;
let framedFor = null;
let typedPositions = new Set();

function showSetup(newest, streetLayer) {
  const { setup } = state;
  // Until its addresses are found, a new survey would take them off the map.
  if (newest) survey = newest.hasRoads || state.isSurveyed || !survey?.hasRoads ? newest : { ...survey, files: newest.files };
  const problems = [state.problem, ...(survey?.problems ?? [])].filter(Boolean);
  redraw("setup-problem", problems, () => [...problems.map((text) => note("problem", text)), state.problem && button("Try again", () => nudge("again"))]);
  showRoads();
  redraw("roads-file", [setup.roads, streetLayer], () => (streetLayer ? abrp.files.reading("roads", setup.roads, streetLayer) : []));
  for (const kind of LISTS) {
    const understood = setup[kind] && survey?.files[kind];
    redraw(`${kind}-file`, [setup[kind], understood, state.problem], () => abrp.files.card(kind, setup[kind], understood));
  }
  redraw("typed-calls", setup.calls, () => setup.calls.map((call) => typedRow(call, [headCount(call.people), call.companions && counted(call.companions, "companion", "companions"), call.priority, call.needs, call.name], editTypedCall)));
  redraw("typed-places", setup.places, () => setup.places.map((place) => typedRow(place, [place.kind, place.free_beds >= 0 ? counted(place.free_beds, "bed", "beds") : "no limit on beds", place.offers, place.opens && `opens ${place.opens}`], editTypedPlace)));
  redraw("typed-drawn", [setup.drawn, survey?.closedStreets], () => setup.drawn.flatMap(drawnRows));
  abrp.placing.show();
  abrp.settings.show();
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

function drawnRows({ id, name, slowdown }) {
  const streets = survey?.closedStreets[id];
  const question = streets && abrp.effect.askAboutNeighbour(streets, (at) => addDrawn({ points: [at], name, slowdown }));
  return [line([typed(name ?? id), element("div", "quiet", typed(streets?.text))], button("Remove", () => putTyped("drawn", id, null))), question && element("li", "", question)];
}

const addDrawn = (drawn) => putTyped("drawn", null, { id: freeId("drawn", state.setup.drawn.map(({ id }) => id)), ...drawn });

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
  const above = abrp.placing.showFound(survey?.calls.find(({ id }) => id === call.id));
  callForm(call, (entry) => putTyped("calls", call.id, { id: call.id ?? newId(), ...entry }), { above, others: removing("calls", call.id) });
}

function editTypedPlace(place = {}) {
  const names = [...state.setup.places, ...(survey?.facilities ?? [])].map(({ id }) => id);
  const above = abrp.placing.showFound(survey?.facilities.find(({ id }) => id === place.id));
  placeForm(place, (entry) => putTyped("places", place.id, entry), { names, sites: survey?.sites, above, others: removing("places", place.id) });
}

function editTyped(kind, id) {
  if (kind === "requests") editTypedCall(state.setup.calls.find((one) => one.id === id));
  else editTypedPlace(state.setup.places.find((one) => one.id === id));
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
    const move = button("Move", () => abrp.placing.place({ ...call, list: "requests" }, false));
    const change = call.row !== null && button("Change or remove", () => abrp.rows.open("requests", call.row));
    new StopMarker(near(call.at), style).bindPopup(() => popup(call.id, personFacts(call), buttons(move, change))).addTo(planLayers);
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

// A corrected file keeps what the user has said of the one before, as far as its rows are the same.
async function takeFiles(kind, files) {
  const path = await abrp.files.upload(files);
  if (!path) return;
  const kept = state.setup[kind] && kind !== "roads" && { ...state.setup[kind], placed: undefined, placed_before: survey?.files[kind]?.placed };
  setUp(() => ({ [kind]: { ...kept, path } }));
}

for (const step of document.querySelectorAll("[data-drop]")) abrp.files.takeDrops(step, (files) => takeFiles(step.dataset.drop, files));
for (const one of document.querySelectorAll("[data-choose]")) one.addEventListener("click", () => abrp.files.choose((files) => takeFiles(one.dataset.choose, files)));
byId("download").addEventListener("submit", (event) => {
  event.preventDefault();
  setUp(() => ({ roads: { place: byId("place").value.trim() } }));
});
onClick("download-around", () => setUp(() => ({ roads: { bbox: survey.box } })));
onClick("add-call", () => editTypedCall());
onClick("add-place", () => editTypedPlace());
onClick("add-drawn", () => closureForm(addDrawn));
// A setting that was typed a moment ago may still be on its way, so this waits for its turn.
onClick("compare", async () => {
  await poll();
  const marked = byId("setup").querySelector(".problem:not(:empty)");
  if (marked && !state.lacking.length) marked.scrollIntoView({ block: "center" });
  else send(() => ({ do: "compare", version: state.version }));
});
