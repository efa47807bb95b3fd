// Requests as rows in a list.

const byId = (id) => document.getElementById(id);

function row(action, ...children) {
  const button = Object.assign(element("button", "row", ...children), { type: "button" });
  button.addEventListener("click", action);
  return button;
}

function personRow(person, { withTrip = false } = {}) {
  const mobility = person.mix ?? (person.mobility !== "walking" && person.mobility);
  const facts = [person.people && headCount(person.people), person.boarding, person.status, person.priority, mobility].filter(Boolean).join(", ");
  const where = person.walk ? `walks ${person.walk} to ${person.point}` : person.street || "unnamed road";
  const what = element("span", "what", element("b", "", typed(person.id)), " ", typed(person.name));
  what.append(element("span", "quiet", facts, " · ", typed(person.reason ?? where)));
  if (withTrip && person.trip) what.append(element("span", "quiet", element("b", "", typed(person.trip.vehicle)), `, trip ${person.trip.number}, to `, typed(person.trip.facility)));
  const asks = [person.phone, person.needs && `needs ${person.needs}`, person.party && `party ${person.party}`].filter(Boolean).join(" · ");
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

// Such as "Sun 15 Mar", for so many days after the start.
function dayText(days) {
  const [weekday, day, month] = new Date(Date.parse(plan.startDay) + days * 86_400_000).toUTCString().split(/,? /);
  return `${weekday} ${Number(day)} ${month}`;
}

function timeText(second, { isShort = false } = {}) {
  const { atS = Infinity, shiftS = 0, before, after } = plan.clockChange ?? {};
  const hasChanged = second + 30 >= atS;
  const minutes = Math.round((second + (plan.startOfDayS ?? 0) + (hasChanged ? shiftS : 0)) / 60);
  const [hours, rest] = [Math.floor(minutes / 60), String(minutes % 60).padStart(2, "0")];
  if (plan.startOfDayS === null) return `${hours} h ${rest} min`;
  const [clock, day] = [`${String(hours % 24).padStart(2, "0")}:${rest}`, hours >= 24 && dayText(Math.floor(hours / 24))];
  const time = !day ? clock : isShort ? `${day.split(" ")[0]} ${clock}` : `${clock} on ${day}`;
  // When the clocks go back, the zone's short name tells the two passes apart.
  const isRepeated = second + 30 >= atS + shiftS && second + 30 < atS - shiftS;
  return isRepeated ? `${time} ${hasChanged ? after : before}` : time;
}
