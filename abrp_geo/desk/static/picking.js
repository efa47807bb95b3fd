// Positions from the map: by a click, a tap, or the arrow keys and Enter.

const pickLayer = L.layerGroup().addTo(map);
// While a form wants positions: its `points`, whether they make a shape, and what to call.
let picking = null;

function pickFor(wanted) {
  if (picking === wanted) return;
  picking = wanted;
  byId("map").classList.toggle("picking", Boolean(wanted));
  map.doubleClickZoom[wanted ? "disable" : "enable"]();
  if (wanted) map.closePopup();
  drawPicked();
}

function drawPicked() {
  pickLayer.clearLayers();
  const points = picking?.points.map(near) ?? [];
  const style = { color: "#1a5fd0", weight: 3, interactive: false };
  if (points.length > 1) L[points.length > 2 ? "polygon" : "polyline"](points, style).addTo(pickLayer);
  const icon = L.divIcon({ className: "pin", iconSize: picking?.isShape ? [12, 12] : [20, 20] });
  for (const point of points) L.marker(point, { icon, interactive: false, keyboard: false, zIndexOffset: 1000 }).addTo(pickLayer);
}

function setPicked(points) {
  picking.points = points;
  drawPicked();
  picking.changed(points);
}

function pick(at) {
  if (!picking) return;
  const point = [at.lat, at.wrap().lng].map((degrees) => Number(degrees.toFixed(6)));
  if (!picking.isShape) setPicked([point]);
  else if (String(point) !== String(picking.points.at(-1))) setPicked([...picking.points, point]);
}

map.on("click", ({ latlng }) => pick(latlng));
// After a click the map has the focus too, but then Enter means the place that was clicked.
let isAimingByKeys = true;
byId("map").addEventListener("pointerdown", () => (isAimingByKeys = false));
byId("map").addEventListener("blur", () => (isAimingByKeys = true));
byId("map").addEventListener("keydown", (event) => {
  if (event.key.startsWith("Arrow")) isAimingByKeys = true;
  if (event.key !== "Enter" || event.target !== byId("map") || !picking) return;
  event.preventDefault();
  if (isAimingByKeys) pick(map.getCenter());
  else form.node.requestSubmit();
});
