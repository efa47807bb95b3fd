// What is map.html's own: the side panel and the time slider.

const MOST_RESULTS = 12;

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

// Such as "12 waiting, 5 aboard, 30 arrived". These follow from the times, not from reports.
function headCounts() {
  const count = (test) => stops.filter(test).reduce((sum, stop) => sum + stop.people, 0);
  const waiting = count((stop) => stop.arriveS > view.second);
  const arrived = count((stop) => stop.trip.arriveS <= view.second);
  return `${waiting} waiting, ${count(() => true) - waiting - arrived} aboard, ${arrived} arrived`;
}

byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", (event) => {
  if (event.key === "Enter") byId("results").querySelector("button")?.click();
});

function markChosenTrip({ before, scroll }) {
  before?.button.setAttribute("aria-pressed", false);
  before?.list.replaceChildren();
  view.trip?.button.setAttribute("aria-pressed", true);
  view.trip?.list.replaceChildren(...view.trip.stops.map(personRow));
  if (scroll) view.trip?.button.scrollIntoView({ block: "nearest" });
}

function listTrips() {
  for (const [vehicle, { trips }] of vehicles) {
    const people = trips.reduce((sum, trip) => sum + trip.people, 0);
    const totals = element("span", "quiet", ` ${counted(trips.length, "trip", "trips")}, ${headCount(people)}`);
    byId("trips").append(element("h2", "", typed(vehicle), totals));
    const about = plan.vehicleTexts[plan.vehicles.indexOf(vehicle)];
    if (about) byId("trips").append(element("p", "quiet", typed(about)));
    for (const trip of trips) {
      const swatch = element("span", "swatch");
      swatch.style.background = trip.colour;
      const details = element("span", "quiet", `${headCount(trip.people)}, ${trip.distance}, to `, typed(trip.facility));
      const title = element("b", "", `Trip ${trip.number}`);
      trip.button = row(() => chooseTrip(trip), swatch, element("span", "what", title, ` ${trip.span}`, details, ...tripLines(trip)));
      trip.button.setAttribute("aria-pressed", false);
      trip.list = element("ol", "stops");
      byId("trips").append(trip.button, trip.list);
    }
  }
}

function showTime() {
  view.second = Number(byId("slider").value);
  const text = `${timeText(view.second)} · by the plan, ${headCounts()}`;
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

const data = JSON.parse(byId("plan-data").textContent);
const onlineTiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", { maxZoom: 19, zIndex: 2, attribution: OSM_CREDIT });
homeLon = data.facilities[0].at[1];
map.invalidateSize();
showPlan(data);
frame(null);
showBackground(plan.background);
listTrips();
for (const person of plan.unserved) byId(person.isFollowUp ? "follow-ups-list" : "unserved-list").append(personRow(person));
const lateStops = stops.filter((stop) => stop.late).sort((a, b) => b.lateS - a.lateS);
for (const stop of lateStops) byId("late-list").append(personRow(stop));
for (const stop of stops.filter((stop) => stop.check)) byId("inexact-list").append(personRow(stop));
for (const slot of document.querySelectorAll("[data-symbol]")) slot.append(symbolIcon(slot.dataset.symbol, ""));
const lastS = plan.trips.reduce((last, trip) => Math.max(last, trip.arriveS), 1);
Object.assign(byId("slider"), { step: 30, max: Math.ceil(lastS / 30) * 30, value: 0 });
showTime();

byId("slider").addEventListener("input", showTime);
byId("play").addEventListener("click", togglePlay);
map.on("tripchosen", markChosenTrip);
byId("tiles").addEventListener("change", ({ target }) => (target.checked ? onlineTiles.addTo(map) : onlineTiles.remove()));
document.addEventListener("keydown", ({ key }) => key === "Escape" && view.trip && chooseTrip(view.trip));
