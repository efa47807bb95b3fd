// The panel while an incident runs, and the alarms that stay in view above it.

const NEWER_LISTS = { requests: "Calls", facilities: "Facilities", vehicles: "Vehicles", closures: "Closures" };

function showAlarms(key) {
  const late = stops.filter((stop) => stop.late).sort((a, b) => b.lateS - a.lateS);
  const alarm = (id, some, count, words) => {
    if (!some.length) return null;
    const people = headCount(some.reduce((sum, one) => sum + one[count], 0));
    const made = fold(`${people} ${words}`, byId(id)?.open ?? true, list(some, personRow));
    return Object.assign(made, { id });
  };
  const doubts = plan.warningsOnNeeds;
  const toCheck = () => {
    const title = `Places, needs and hours: ${doubts.length} to check`;
    const made = fold(title, byId("on-needs")?.open ?? true, list(doubts, (text) => element("li", "", note("", text))));
    return Object.assign(made, { id: "on-needs", className: "notice" });
  };
  redraw("alarms", key, () => [
    alarm("unserved", plan.unserved.filter((one) => !one.isFollowUp), "people", "NOT SERVED"),
    alarm("follow-ups", plan.unserved.filter((one) => one.isFollowUp), "people", "to FOLLOW UP"),
    alarm("late", late, "latePeople", "picked up LATE"),
    doubts.length > 0 && toCheck(),
    !plan.unserved.length && !late.length && !doubts.length && note("all-well", "✓ Everyone has a vehicle, and by the plan nobody is late."),
  ]);
}

function showLastChange() {
  const isOver = inForce.trips.length > 0 && inForce.trips.every((trip) => trip.arriveS <= state.nowS);
  redraw("last-change", [state.plan, isOver], () => {
    if (isOver) return [note("said", "By the plan, the last trip is in. Check the arrivals with each facility.")];
    const isFirst = state.history.length === 1 || !inForce.revision;
    const first = [note("", "Hand each driver their sheet."), buttons(printLink("Print all sheets", vehiclesWithTrips(), "button primary"))];
    const parts = isFirst ? first : [note("", inForce.news[0]), ...abrp.effect.toBeTold(inForce, true)];
    return [fold(`${inForce.revision ? `Revision ${inForce.revision}` : "The first plan"} is saved. To do now:`, true, ...parts)];
  });
}

function vehiclesWithTrips() {
  const busy = new Set(inForce.trips.filter((trip) => trip.arriveS > state.nowS).map((trip) => trip.vehicle));
  return inForce.vehicles.filter((id) => busy.has(id) || !busy.size);
}

function showTrip() {
  const { trip } = view;
  const title = trip && line([element("b", "", typed(`${trip.vehicle}, trip ${trip.number}`)), element("div", "quiet", typed(`${trip.span}, ${trip.distance}, to ${trip.facility}`)), ...tripLines(trip)], button("Show all", () => chooseTrip(trip)));
  byId("trip").replaceChildren(...(trip ? [element("ul", "", title, ...trip.stops.map(personRow))] : []));
}

function placeRow(place) {
  const [arrived, due] = [arrivedAt(place), dueAt(place)];
  const beds = place.isClosed ? "closed" : !place.isPlaced ? "not found on the map" : place.beds === null ? "no limit on beds" : `${bedsFreeAt(place, Infinity)} beds to spare`;
  const what = element("span", "what", element("b", "", typed(place.name)), element("span", "quiet", `${arrived} assumed arrived, ${due} to come, ${beds}`));
  const about = [place.offers && `offers ${place.offers}`, place.opens && `opens ${place.opens}`].filter(Boolean).join("; ");
  if (about) what.append(element("span", "quiet", typed(about)));
  return element("li", "", row(() => changePlace(place.id), what, element("span", "when", "Change")));
}

function newerLists() {
  const choices = Object.entries(NEWER_LISTS).map(([kind, label]) => {
    const choice = button(label, () => abrp.files.choose((files) => takeNewerList(kind, files)));
    abrp.files.takeDrops(choice, (files) => takeNewerList(kind, files));
    return choice;
  });
  return [note("quiet", "Choose or drop a file. New rows are added, and known ones updated."), buttons(...choices)];
}

function showLists() {
  redraw("totals", state.plan, () => figures(inForce.totals));
  redraw("lists", [state.plan, inForce.places.map(arrivedAt)], () => {
    const wasOpen = new Map([...byId("lists").children].map((part) => [part.dataset.name, part.open]));
    const part = (name, count, isOpen, ...children) => {
      const made = fold(count === null ? name : `${name} (${count})`, wasOpen.get(name) ?? isOpen, ...children);
      made.dataset.name = name;
      return count === 0 ? null : made;
    };
    const [cancelled, unsure] = [inForce.calls.filter((call) => call.isCancelled), stops.filter((stop) => stop.check)];
    const closureRow = ({ id, name, slowdown }) => line([typed(name || id), slowdown && " (slow)"], changeButton("Reopen", { reopen: [id] }));
    const cancelledRow = ({ id, name }) => line([typed(`${id} ${name}`)], changeButton("Fetch after all", { calls: [{ id, status: "open" }] }));
    const historyRow = ({ at, revision, what }) => element("li", "", element("span", "quiet", `Revision ${revision}, saved at ${at}`), typed(what));
    return [
      part("Addresses to check", unsure.length, false, list(unsure, personRow)),
      part("Facilities", inForce.places.length, inForce.places.length < 6, list(inForce.places, placeRow), buttons(button("Add a facility", newPlace))),
      part("Closures", inForce.closures.length, inForce.closures.length < 6, list(inForce.closures, closureRow)),
      part("Cancelled calls", cancelled.length, false, list(cancelled, cancelledRow)),
      part("Newer lists", null, false, ...newerLists()),
      part("Warnings", inForce.warnings.length, false, ...inForce.warnings.map((warning) => note("caution", warning))),
      part("History", state.history.length, false, list(state.history.toReversed(), historyRow, "told")),
      note("quiet", `Positions and pick-ups are assumed from the plan, not reported. ${inForce.smallPrint}`),
    ];
  });
}

function showRunning() {
  showLastChange();
  showLists();
}

map.on("tripchosen", () => {
  showTrip();
  byId("trip").scrollIntoView({ block: "nearest" });
});
