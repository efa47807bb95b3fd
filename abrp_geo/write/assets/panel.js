// What is map.html's own: the side panel and the time slider.

// Such as "12 waiting, 5 aboard, 30 arrived". These follow from the times, not from reports.
function headCounts() {
  const count = (test) => stops.filter(test).reduce((sum, stop) => sum + stop.people, 0);
  const waiting = count((stop) => stop.arriveS > view.second);
  const arrived = count((stop) => stop.trip.arriveS <= view.second);
  return `${waiting} waiting, ${count(() => true) - waiting - arrived} aboard, ${arrived} arrived`;
}

function markChosenTrip({ before, scroll }) {
  before?.button.setAttribute("aria-pressed", false);
  before?.list.replaceChildren();
  view.trip?.button.setAttribute("aria-pressed", true);
  view.trip?.list.replaceChildren(...view.trip.stops.map((stop) => personRow(stop)));
  if (scroll) view.trip?.button.scrollIntoView({ block: "nearest" });
}

function listTrips() {
  for (const [vehicle, { trips }] of [...vehicles].filter(([, one]) => one.trips.length)) {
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
  // The slider moves in steps, and a revision's time may lie between two.
  const second = Number(byId("slider").value);
  view.second = Math.ceil(view.opensS / 30) * 30 === second ? view.opensS : second;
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
for (const stop of lateStops) byId("late-list").append(personRow(stop, { withTrip: true }));
for (const stop of stops.filter((stop) => stop.check)) byId("inexact-list").append(personRow(stop, { withTrip: true }));
for (const slot of document.querySelectorAll("[data-symbol]")) slot.append(symbolIcon(slot.dataset.symbol, ""));
const lastS = plan.trips.reduce((last, trip) => Math.max(last, trip.arriveS), plan.revisedS || 1);
Object.assign(byId("slider"), { step: 30, max: Math.ceil(lastS / 30) * 30, value: Math.ceil(plan.revisedS / 30) * 30 });
view.opensS = plan.revisedS;
showTime();

byId("slider").addEventListener("input", showTime);
byId("play").addEventListener("click", togglePlay);
map.on("tripchosen", markChosenTrip);
byId("tiles").addEventListener("change", ({ target }) => (target.checked ? onlineTiles.addTo(map) : onlineTiles.remove()));
document.addEventListener("keydown", ({ key }) => key === "Escape" && view.trip && chooseTrip(view.trip));

// On paper the map keeps its size in pixels, and is scaled to fit. New tiles would come too late.
function keepSizeForPaper() {
  const { x, y } = map.getSize();
  const sizes = { "--width": `${x}px`, "--height": `${y}px`, "--zoom": Math.min(690 / x, 800 / y) };
  for (const [name, value] of Object.entries(sizes)) map.getContainer().style.setProperty(name, value);
}
keepSizeForPaper();
map.on("resize", keepSizeForPaper);
