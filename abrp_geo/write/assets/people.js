// Requests as rows in a list, and the search for them.

const MOST_RESULTS = 12;
const byId = (id) => document.getElementById(id);
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function row(action, ...children) {
  const button = Object.assign(element("button", "row", ...children), { type: "button" });
  button.addEventListener("click", action);
  return button;
}

function personRow(person) {
  const mobility = person.mix ?? (person.mobility !== "walking" && person.mobility);
  const facts = [person.people && headCount(person.people), person.boarding, person.status, person.priority, mobility].filter(Boolean).join(", ");
  const where = person.walk ? `walks ${person.walk} to ${person.point}` : person.street || "unnamed road";
  const what = element("span", "what", element("b", "", typed(person.id)), " ", typed(person.name));
  what.append(element("span", "quiet", facts, " · ", typed(person.reason ?? where)));
  const asks = [person.needs && `needs ${person.needs}`, person.party && `party ${person.party}`].filter(Boolean).join(" · ");
  if (asks) what.append(element("span", "quiet", typed(asks)));
  if (person.address) what.append(element("span", "quiet", typed(person.address)));
  if (person.check) what.append(element("span", "late", "Check: ", typed(person.check)));
  if (person.rescue) what.append(element("span", "rescue", "Needs boat or air rescue"));
  if (person.late) what.append(element("span", "late", `${person.late}; deadline ${person.deadline}`));
  const icon = person.trip ? symbolIcon(person.priority, person.number, person.trip.colour) : symbolIcon(...unservedSymbol(person));
  return element("li", "", row(() => showPerson(person), icon, what, element("span", "when", person.time)));
}

// Who is aboard, any layout, wait or overtime, and who has arrived.
const tripLines = (trip) => [trip.mix, ...trip.notes, trip.arrived && `Arrived: ${trip.arrived}`].filter(Boolean).map((text) => element("div", "quiet", typed(text)));

function showPerson(person) {
  if (person.trip && person.trip !== view.trip) chooseTrip(person.trip, { scroll: false });
  if (person.marker) {
    map.setView(person.marker.getLatLng(), person.offMap ? 12 : Math.max(16, map.getZoom()), { animate: false });
    person.marker.openPopup();
  }
  map.fire("personchosen", { person });
}

function search() {
  const wanted = folded(byId("search").value.trim());
  const found = [...plan.unserved, ...stops]
    .filter((person) => wanted && folded(`${person.id}\n${person.name}\n${person.address ?? ""}\n${person.party ?? ""}\n${person.needs ?? ""}`).includes(wanted))
    .sort((a, b) => (folded(b.id) === wanted) - (folded(a.id) === wanted));
  const more = found.length > MOST_RESULTS && `and ${found.length - MOST_RESULTS} more`;
  const note = wanted && !found.length ? "No request matches." : more;
  byId("results").replaceChildren(...found.slice(0, MOST_RESULTS).map(personRow));
  if (note) byId("results").append(element("li", "quiet", note));
}

function timeText(second) {
  const { atS = Infinity, shiftS = 0, before, after } = plan.clockChange ?? {};
  const hasChanged = second + 30 >= atS;
  const minutes = Math.round((second + (plan.startOfDayS ?? 0) + (hasChanged ? shiftS : 0)) / 60);
  const [hours, rest] = [Math.floor(minutes / 60), String(minutes % 60).padStart(2, "0")];
  if (plan.startOfDayS === null) return `${hours} h ${rest} min`;
  const time = `${String(hours % 24).padStart(2, "0")}:${rest}${hours < 24 ? "" : ` (+${Math.floor(hours / 24)} d)`}`;
  // When the clocks go back, the zone's short name tells the two passes apart.
  const isRepeated = second + 30 >= atS + shiftS && second + 30 < atS - shiftS;
  return isRepeated ? `${time} ${hasChanged ? after : before}` : time;
}

// Such as "12 waiting, 5 aboard, 30 arrived". These follow from the times, not from reports.
function headCounts() {
  const count = (test) => stops.filter(test).reduce((sum, stop) => sum + stop.people, 0);
  const waiting = count((stop) => stop.arriveS > view.second);
  const arrived = count((stop) => stop.trip.arriveS <= view.second);
  return `${waiting} waiting, ${count(() => true) - waiting - arrived} aboard, ${arrived} arrived`;
}

byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  // At the desk the click opens a form, which the same key would then submit.
  event.preventDefault();
  byId("results").querySelector("button")?.click();
});
