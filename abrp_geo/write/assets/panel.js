// The side panel and the time slider.

const MOST_RESULTS = 12;
const byId = (id) => document.getElementById(id);

function row(action, ...children) {
  const button = element("button", "row", ...children);
  button.addEventListener("click", action);
  return button;
}

function personRow(person) {
  const mobility = person.mobility !== "walking" && person.mobility;
  const facts = [person.people && headCount(person.people), person.boarding, person.priority, mobility].filter(Boolean).join(", ");
  const where = person.walk ? `walks ${person.walk} to ${person.point}` : person.street || "unnamed road";
  const what = element("span", "what", element("b", "", typed(person.id)), " ", typed(person.name));
  what.append(element("span", "quiet", facts, " · ", typed(person.reason ?? where)));
  if (person.address) what.append(element("span", "quiet", typed(person.address)));
  if (person.check) what.append(element("span", "late", "Check: ", typed(person.check)));
  if (person.rescue) what.append(element("span", "rescue", "Needs boat or air rescue"));
  if (person.late) what.append(element("span", "late", `${person.late}; deadline ${person.deadline}`));
  const icon = person.trip ? symbolIcon(person.priority, person.number, person.trip.colour) : symbolIcon("unserved", "✕");
  return element("li", "", row(() => showPerson(person), icon, what, element("span", "when", person.time)));
}

function showPerson(person) {
  if (person.trip && person.trip !== view.trip) chooseTrip(person.trip, { scroll: false });
  if (!person.marker) return;
  map.setView(person.marker.getLatLng(), person.offMap ? 12 : Math.max(16, map.getZoom()), { animate: false });
  person.marker.openPopup();
}

function chooseTrip(trip, { scroll = true } = {}) {
  view.trip?.button.setAttribute("aria-pressed", false);
  view.trip?.list.replaceChildren();
  view.trip = trip === view.trip ? null : trip;
  view.trip?.button.setAttribute("aria-pressed", true);
  view.trip?.list.replaceChildren(...trip.stops.map(personRow));
  if (scroll) view.trip?.button.scrollIntoView({ block: "nearest" });
  map.closePopup();
  frame(view.trip);
  restyle();
  raise();
}

function listTrips() {
  for (const [vehicle, { trips }] of vehicles) {
    const people = trips.reduce((sum, trip) => sum + trip.people, 0);
    const totals = element("span", "quiet", ` ${counted(trips.length, "trip", "trips")}, ${headCount(people)}`);
    byId("trips").append(element("h2", "", typed(vehicle), totals));
    for (const trip of trips) {
      const swatch = element("span", "swatch");
      swatch.style.background = trip.colour;
      const details = element("span", "quiet", `${headCount(trip.people)}, ${trip.distance}, to `, typed(trip.facility));
      const title = element("b", "", `Trip ${trip.number}`);
      trip.button = row(() => chooseTrip(trip), swatch, element("span", "what", title, ` ${trip.span}`, details));
      trip.button.setAttribute("aria-pressed", false);
      trip.list = element("ol", "stops");
      byId("trips").append(trip.button, trip.list);
    }
  }
}

function search() {
  const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const wanted = fold(byId("search").value.trim());
  const found = [...plan.unserved, ...stops]
    .filter((person) => wanted && fold(`${person.id}\n${person.name}\n${person.address ?? ""}`).includes(wanted))
    .sort((a, b) => (fold(b.id) === wanted) - (fold(a.id) === wanted));
  const more = found.length > MOST_RESULTS && `and ${found.length - MOST_RESULTS} more`;
  const note = wanted && !found.length ? "No request matches." : more;
  byId("results").replaceChildren(...found.slice(0, MOST_RESULTS).map(personRow));
  if (note) byId("results").append(element("li", "quiet", note));
}

function timeText(second) {
  const minutes = Math.round((second + (plan.startOfDayS ?? 0)) / 60);
  const [hours, rest] = [Math.floor(minutes / 60), String(minutes % 60).padStart(2, "0")];
  if (plan.startOfDayS === null) return `${hours} h ${rest} min`;
  return `${String(hours % 24).padStart(2, "0")}:${rest}${hours < 24 ? "" : ` (+${Math.floor(hours / 24)} d)`}`;
}

function showTime() {
  view.second = Number(byId("slider").value);
  const count = (test) => stops.filter(test).reduce((sum, stop) => sum + stop.people, 0);
  const waiting = count((stop) => stop.arriveS > view.second);
  const arrived = count((stop) => stop.trip.arriveS <= view.second);
  const aboard = count(() => true) - waiting - arrived;
  const text = `${timeText(view.second)} · ${waiting} waiting, ${aboard} aboard, ${arrived} arrived`;
  byId("moment").textContent = text;
  byId("slider").setAttribute("aria-valuetext", text);
  restyle();
}

let playing = null;

function togglePlay() {
  const slider = byId("slider");
  const advance = () => {
    slider.stepUp(Math.ceil(slider.max / slider.step / 400));
    showTime();
    if (slider.value === slider.max) togglePlay();
  };
  if (!playing && slider.value === slider.max) slider.value = 0;
  playing = playing ? clearInterval(playing) : setInterval(advance, 80);
  byId("play").textContent = playing ? "❚❚" : "▶";
  byId("play").setAttribute("aria-label", playing ? "Pause" : "Play");
}

listTrips();
for (const person of plan.unserved) byId("unserved-list").append(personRow(person));
const lateStops = stops.filter((stop) => stop.late).sort((a, b) => b.lateS - a.lateS);
for (const stop of lateStops) byId("late-list").append(personRow(stop));
for (const stop of stops.filter((stop) => stop.check)) byId("inexact-list").append(personRow(stop));
for (const slot of document.querySelectorAll("[data-symbol]")) slot.append(symbolIcon(slot.dataset.symbol, ""));
const lastS = plan.trips.reduce((last, trip) => Math.max(last, trip.arriveS), 1);
Object.assign(byId("slider"), { step: 30, max: Math.ceil(lastS / 30) * 30, value: 0 });
showTime();

byId("slider").addEventListener("input", showTime);
byId("play").addEventListener("click", togglePlay);
byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", ({ key }) => key === "Enter" && byId("results").querySelector("button")?.click());
byId("tiles").addEventListener("change", ({ target }) => (target.checked ? onlineTiles.addTo(map) : onlineTiles.remove()));
document.addEventListener("keydown", ({ key }) => key === "Escape" && view.trip && chooseTrip(view.trip));
