// A row for each vehicle, a bar for each trip, and a line for now.

const TICK_STEPS_MIN = [5, 10, 15, 30, 60, 120, 240, 480, 1440, 10080];
const TICK_ROOM_PX = 80;
const LANE_HEAD_PX = 280;
let timelineEndS = 1;

const along = (seconds) => `${(100 * Math.min(seconds, timelineEndS)) / timelineEndS}%`;

function ticks() {
  const most = Math.max(2, (byId("timeline").clientWidth - LANE_HEAD_PX) / TICK_ROOM_PX);
  const stepS = 60 * (TICK_STEPS_MIN.find((minutes) => timelineEndS / (60 * minutes) <= most) ?? TICK_STEPS_MIN.at(-1));
  const marks = [];
  for (let second = (stepS - ((plan.startOfDayS ?? 0) % stepS)) % stepS; second < 0.95 * timelineEndS; second += stepS) {
    marks.push(element("span", "tick-mark", timeText(second, { isShort: true })));
    marks.at(-1).style.left = along(second);
  }
  return marks;
}

function tripBar(trip) {
  const reds = trip.stops.filter((stop) => stop.priority === "red").length;
  const isLate = trip.stops.some((stop) => stop.late);
  const words = `${trip.vehicle}, trip ${trip.number}: ${trip.span}, ${headCount(trip.people)} to ${trip.facility}${reds ? ", with reds" : ""}${isLate ? ", someone is late" : ""}${trip.notes.length ? `. ${trip.notes.join(" ")}` : ""}`;
  trip.bar = button(`${reds ? "▲ " : ""}${trip.people}`, () => chooseTrip(trip), isLate ? "has-late" : "");
  Object.assign(trip.bar, { title: words, ariaLabel: words, ariaPressed: false });
  Object.assign(trip.bar.style, { left: along(trip.departS), width: along(trip.arriveS - trip.departS), background: trip.colour });
  return trip.bar;
}

function lane({ id, status }, isInForce) {
  const trips = plan.trips.filter((trip) => trip.vehicle === id);
  const name = button(element("span", "", element("b", "", id), status && element("span", "rescue", ` ${status}`)), () => changeVehicle(id), "name");
  Object.assign(name, { disabled: !isInForce, title: `${id}: late, broken down or back in service` });
  const print = isInForce && Object.assign(printLink("Print", [id]), { ariaLabel: `Print the sheet of ${id}` });
  const index = state.live?.vehicles.findIndex((one) => one.id === id);
  const report = index >= 0 && Object.assign(element("div", "report"), { id: `report-${index}`, role: "group", ariaLabel: `Reports of ${id}` });
  if (index >= 0 && index < 9) name.prepend(element("kbd", "", index + 1));
  return element("div", "lane", name, report, print, element("div", "track", ...trips.map(tripBar)));
}

function showTimeline(key, isInForce) {
  const isRunning = state.stage === "running";
  redraw("timeline", [key, isInForce, byId("timeline").clientWidth], () => {
    timelineEndS = 1.02 * plan.trips.reduce((last, trip) => Math.max(last, trip.arriveS), 600);
    const track = element("div", "track", ...ticks(), isRunning && element("span", "now-label", "now"));
    return [element("div", "lane axis", element("span", "quiet"), track), ...plan.fleet.map((vehicle) => lane(vehicle, isInForce))];
  });
  byId("timeline").classList.toggle("has-now", isRunning);
  byId("timeline").style.setProperty("--now", along(Math.min(view.second, 0.98 * timelineEndS)));
  byId("timeline").querySelector(".axis > span").textContent = isRunning ? "" : "A bar is a trip, with its people. ▲ reds";
  if (isRunning) abrp.reporting.show();
  for (const trip of plan.trips) trip.bar.classList.toggle("done", trip.arriveS <= view.second);
}

map.on("tripchosen", ({ before }) => {
  before?.bar.setAttribute("aria-pressed", false);
  view.trip?.bar.setAttribute("aria-pressed", true);
});
