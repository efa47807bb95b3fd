// The plan's layers on the map. Users' text reaches the page only as text nodes.

const FEW_STOPS = 150;
const [SAME_PLACE_PX, LABEL_ROW_PX, MOST_STACKED] = [14, 22, 5];
// At the desk, reports may say how far `behind` the plan each vehicle is, and who is still `waiting`.
// At the second `opensS`, every trip that is still to come stands out.
const view = { trip: null, second: 0, opensS: 0, behind: new Map(), waiting: new Set() };
const planLayers = L.layerGroup().addTo(map);
let [plan, stops, vehicles, scale] = [null, [], new Map(), null];
// A page may add buttons to the popup of a "person", a "facility" or a "closure".
let actionsFor = () => null;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

const typed = (text) => text && element("span", "typed", text);
const counted = (count, one, many) => `${count} ${count === 1 ? one : many}`;
const headCount = (count) => counted(count, "person", "people");

function popup(title, facts, actions) {
  const rows = Object.entries(facts)
    .filter(([, value]) => value)
    .map(([label, value]) => element("tr", "", element("th", "", label), element("td", "", typed(value))));
  return element("div", "", element("h2", "", typed(title)), element("table", "", ...rows), actions);
}

function personFacts(person) {
  return {
    Name: person.name,
    Phone: person.phone,
    Address: person.address,
    "CHECK ADDRESS": person.check,
    People: [person.people && (person.mix ? `${person.people}: ${person.mix}` : `${person.people}, ${person.mobility}`), person.boarding].filter(Boolean).join("; "),
    Triage: person.priority,
    Needs: [person.rescue && "boat or air rescue", person.needs].filter(Boolean).join(", "),
    Party: person.party,
    "Asked for": person.destination,
    Deadline: person.deadline,
    Notes: person.notes,
  };
}

function addClosures() {
  const style = ({ properties }) => ({
    color: properties.slowdown ? "#a66a00" : "#b3001b",
    weight: 2,
    dashArray: "6 4",
    fillOpacity: properties.begins ? 0.04 : 0.13,
  });
  for (const closure of plan.closures) {
    const effect = closure.slowdown ? `roads take ${closure.slowdown} times as long` : "roads closed";
    const feature = { type: "Feature", geometry: closure.geometry, properties: closure };
    const coordsToLatLng = ([lon, lat]) => L.latLng(near([lat, lon]));
    L.geoJSON(feature, { style, coordsToLatLng, pointToLayer: (_, at) => L.circleMarker(at, { radius: 9 }) })
      .bindPopup(() => popup(closure.name || closure.id, { Closure: effect, From: closure.begins }, actionsFor("closure", closure)))
      .addTo(planLayers);
  }
  const closed = plan.background.closed.map((path) => decodePolyline(path, 5));
  L.polyline(closed, { color: "#b3001b", weight: 3, dashArray: "1 5", interactive: false }).addTo(planLayers);
}

const decodeLeg = (leg) => (leg.points = decodePolyline(plan.paths[leg.path], 6));

function addTrip(trip) {
  // A vehicle's own trips follow one another through the colours.
  const firstColour = 3 * plan.vehicles.indexOf(trip.vehicle);
  trip.colour = TRIP_COLOURS[(firstColour + trip.number - 1) % TRIP_COLOURS.length];
  trip.legs.forEach(decodeLeg);
  trip.line = new RouteLine(trip.legs.flatMap((leg) => leg.points), { color: trip.colour, bubblingMouseEvents: false });
  trip.line.on("click", () => chooseTrip(trip));
  const offsets = trip.stops.map((stop) => (stop.walk ? decodePolyline(stop.walkPath, 6) : [near(stop.at), near(stop.road)]));
  trip.offsets = L.polyline(offsets, { color: "#222", weight: 1.5, dashArray: "2 3", interactive: false });
  trip.stops.forEach((stop) => {
    stop.trip = trip;
    stop.marker = new StopMarker(near(stop.at), { kind: stop.priority, text: stop.number, color: trip.colour, late: stop.late, unsure: stop.check, weight: 12 });
    stop.marker.bindPopup(() =>
      popup(stop.id, {
        ...personFacts(stop),
        Stop: `${trip.vehicle}, trip ${trip.number}, stop ${stop.number}`,
        Street: !stop.walk && `${stop.street || "unnamed road"}, ${stop.offset} away`,
        Walks: stop.walk && `${stop.walk} to ${stop.point}`,
        [stop.people ? "Pick-up" : "Time"]: stop.pickedUp,
        LATE: stop.late,
        Arrival: stop.people && `${trip.arrives} at ${trip.facility}`,
        Status: stop.status,
      }, actionsFor("person", stop)),
    );
  });
  const firsts = trip.stops.filter((stop, order) => stop.point && stop.number !== trip.stops[order - 1]?.number);
  trip.points = firsts.map((first) => pickUpPoint(trip, first));
  const markers = [...trip.stops, ...trip.points].map((one) => one.marker);
  trip.layer = L.featureGroup([trip.line, trip.offsets, ...markers]).addTo(planLayers);
}

function pickUpPoint(trip, first) {
  const boarding = trip.stops.filter((stop) => stop.number === first.number);
  const marker = new StopMarker(near(first.road), { kind: "point", text: first.number, color: trip.colour, weight: 12 });
  marker.bindPopup(() =>
    popup(first.point, {
      Stop: `${trip.vehicle}, trip ${trip.number}, stop ${first.number}`,
      Time: first.pickedUp,
      People: headCount(boarding.reduce((sum, stop) => sum + stop.people, 0)),
      Who: boarding.map((stop) => stop.id).join(", "),
    }),
  );
  return { marker, arriveS: boarding.at(-1).arriveS };
}

const unservedSymbol = (person) => (person.isCancelled ? ["cancelled", "–"] : person.isFollowUp ? ["followUp", "!"] : ["unserved", "✕"]);

function addUnserved(person) {
  const [kind, text] = unservedSymbol(person);
  person.marker = new StopMarker(near(person.at), { kind, text, radius: 10, opacity: 1, weight: 12 });
  const facts = { ...personFacts(person), [person.isFollowUp ? "FOLLOW UP" : "NOT SERVED"]: person.reason, Position: person.at.join(", ") };
  person.marker.bindPopup(() => popup(person.id, facts, actionsFor("person", person))).addTo(planLayers);
}

function addFacility(facility) {
  const isShelter = facility.kind === "shelter";
  const icon = L.divIcon({ className: isShelter ? "facility shelter" : "facility", html: isShelter ? "S" : "H", iconSize: [28, 28] });
  const inBeds = facility.bedsTaken < facility.people ? `, in ${counted(facility.bedsTaken, "bed", "beds")}` : "";
  const facts = { Receives: facility.people >= 0 && headCount(facility.people) + inBeds, Beds: facility.beds?.toString(), Offers: facility.offers, Opens: facility.opens, Address: facility.address, "CHECK ADDRESS": facility.check };
  facility.marker = L.marker(near(facility.at), { icon, title: facility.name })
    .bindPopup(() => popup(facility.name, facts, actionsFor("facility", facility)))
    .bindTooltip(() => typed(facility.name), { permanent: facility.people !== 0, direction: "top", offset: [0, -8], opacity: 1 })
    .addTo(planLayers);
}

// A re-plan may have taken a leg up again at `resumeS`, from a `share` of its length.
function vehiclePosition(id, legs) {
  const second = view.second - (view.behind.get(id) ?? 0);
  const { points, departS, driveS, resumeS = departS, share = 0 } = legs.findLast((one) => one.departS <= second) ?? legs[0];
  const part = (from, to) => Math.min(1, Math.max(0, (second - from) / (to - from || 1)));
  const hasResumed = second >= Math.min(resumeS, plan.revisedS);
  return pointAlong(points, hasResumed ? share + (1 - share) * part(resumeS, departS + driveS) : share * part(departS, Math.min(resumeS, plan.revisedS)));
}

function placeVehicle({ marker, legs, stopped }, id) {
  const stands = stopped?.at && view.second >= stopped.sinceS;
  if (!stands && !(legs.length && view.second > 0)) return planLayers.removeLayer(marker);
  const status = stands ? stopped.status : "";
  Object.assign(marker.options, { name: status ? `${id}, ${status}` : id, isInTrouble: ["broken down", "cut off"].includes(status) });
  marker.setLatLng(stands ? near(stopped.at) : vehiclePosition(id, legs)).addTo(planLayers);
  marker.getElement().classList.toggle("stopped", marker.options.isInTrouble);
}

// Bring every layer in line with the chosen trip, the time and the zoom.
function restyle() {
  const crowded = stops.length > FEW_STOPS && map.getZoom() < 15;
  for (const trip of plan.trips) {
    const [chosen, dimmed] = [trip === view.trip, view.trip !== null && trip !== view.trip];
    const busy = view.second === view.opensS ? trip.arriveS >= view.second : trip.departS <= view.second && view.second < trip.arriveS;
    const strong = chosen || (!dimmed && busy);
    const faint = crowded ? 0.06 : 0.16;
    trip.line.setStyle({
      weight: chosen ? 5 : crowded ? 1.5 : 3,
      opacity: strong ? 0.85 : faint,
      arrows: chosen || (strong && (!crowded || view.second !== view.opensS)),
    });
    trip.offsets.setStyle({ opacity: dimmed ? 0 : 1 });
    for (const stop of [...trip.stops, ...trip.points]) {
      const gone = view.second > 0 && stop.arriveS <= view.second && !view.waiting.has(stop.id);
      stop.marker.setStyle({ opacity: dimmed || gone ? 0.3 : 1, radius: dimmed || gone || stop.walk || (crowded && !chosen) ? 3.5 : 9 });
    }
  }
  vehicles.forEach(placeVehicle);
  stackVehicles();
}

// Vehicles at one place are listed one below another, with a breakdown at the top.
function stackVehicles() {
  const stacks = [];
  const shown = [...vehicles.values()].map(({ marker }) => marker).filter((one) => map.hasLayer(one));
  for (const marker of shown.sort((a, b) => b.options.isInTrouble - a.options.isInTrouble)) {
    const point = map.project(marker.getLatLng());
    const stack = stacks.find((one) => one.point.distanceTo(point) < SAME_PLACE_PX);
    if (stack) stack.markers.push(marker);
    else stacks.push({ point, markers: [marker] });
  }
  for (const { markers } of stacks) {
    markers.forEach((marker, row) => {
      const [label, rest] = [marker.getElement(), markers.length - row];
      label.textContent = row === MOST_STACKED - 1 && rest > 1 ? `${rest} more` : marker.options.name;
      Object.assign(label.style, { marginTop: `${row * LABEL_ROW_PX}px`, display: row < MOST_STACKED ? "" : "none" });
    });
  }
}

function raise() {
  for (const stop of stops) stop.marker.bringToFront();
  for (const point of plan.trips.flatMap((trip) => trip.points)) point.marker.bringToFront();
  view.trip?.layer.bringToFront();
  for (const person of plan.unserved) person.marker?.bringToFront();
}

function frame(trip) {
  const layers = trip ? [trip] : plan.trips;
  const points = layers.flatMap((one) => [one.layer.getBounds().getSouthWest(), one.layer.getBounds().getNorthEast()]);
  if (!trip) points.push(...plan.unserved.filter((one) => one.at && !one.offMap).map((one) => near(one.at)));
  if (!trip) points.push(...(plan.stopped ?? []).filter((one) => one.at).map((one) => near(one.at)));
  if (!layers.length) points.push(near(plan.facilities[0].at));
  // A stopped vehicle's label runs to the right of it.
  const right = !trip && plan.stopped?.some((one) => one.status) ? Math.min(150, map.getSize().x / 3) : 28;
  map.fitBounds(points, { paddingTopLeft: [28, 28], paddingBottomRight: [right, 28], maxZoom: 17, animate: false });
}

function chooseTrip(trip, { scroll = true } = {}) {
  const before = view.trip;
  view.trip = trip === before ? null : trip;
  map.fire("tripchosen", { before, scroll });
  map.closePopup();
  frame(view.trip);
  restyle();
  raise();
}

function addVehicle(id) {
  const trips = plan.trips.filter((trip) => trip.vehicle === id);
  const stopped = plan.stopped?.find((one) => one.id === id);
  stopped?.legs.forEach(decodeLeg);
  const legs = [...trips.flatMap((trip) => trip.legs), ...(stopped?.legs ?? [])].sort((a, b) => a.departS - b.departS);
  const icon = L.divIcon({ className: "vehicle", iconAnchor: [0, 0] });
  const marker = L.marker([0, 0], { icon, interactive: false, keyboard: false, zIndexOffset: 900 });
  vehicles.set(id, { trips, legs, stopped, marker });
}

// It takes the place of the plan that was shown.
function showPlan(data) {
  planLayers.clearLayers();
  [plan, stops, vehicles, view.trip] = [data, data.trips.flatMap((trip) => trip.stops), new Map(), null];
  scale?.remove();
  scale = L.control.scale({ metric: !plan.miles, imperial: plan.miles }).addTo(map);
  abrp.zones.draw(plan.zones ?? []);
  addClosures();
  plan.trips.forEach(addTrip);
  plan.unserved.filter((person) => person.at).forEach(addUnserved);
  plan.facilities.forEach(addFacility);
  plan.vehicles.forEach(addVehicle);
  restyle();
  raise();
}

map.attributionControl.setPrefix(false);
map.on("zoomend", () => plan && restyle());
