// The background is drawn into canvas tiles from the plan's own streets and water.

// By rank: the zooms from which a road and its name show, its width at zoom 16, and its colours.
const ROAD_STYLES = [
  { from: 0, namedFrom: 14, width: 8, fill: "#f3cf94", edge: "#c9a264" },
  { from: 0, namedFrom: 14, width: 7, fill: "#fae5b4", edge: "#cdb57e" },
  { from: 10, namedFrom: 15, width: 6, fill: "#ffffff", edge: "#b9b4a8" },
  { from: 12, namedFrom: 16, width: 4, fill: "#ffffff", edge: "#cfcac0" },
  { from: 15, namedFrom: 17, width: 2, fill: "#ffffff", edge: "#d9d5cc" },
];
// By rank, the zoom from which a district is named.
const DISTRICTS_FROM = [0, 9, 11, 12, 13, 14, 13];
const WATER = "#c3dcec";
const OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
const LABEL_REACH_PX = 130;

// Points become pixels at zoom 0, which any other zoom only has to scale.
function outline(encoded, name) {
  const points = decodePolyline(encoded, 5).map((point) => map.project(point, 0));
  return { points, name, box: L.bounds(points) };
}

let [roadsByRank, waterAreas, waterLines, districtNames] = [[], [], [], []];
// Names are placed once for each zoom, not for each tile, so that they join up across tiles.
const labelsByZoom = new Map();

function showBackground({ streets, water_areas, water_lines, is_osm, districts = [] }) {
  districtNames = districts.map(({ name, rank, lat, lon }) => ({ name: name.toUpperCase(), rank, point: map.project(near([lat, lon]), 0) }));
  roadsByRank = ROAD_STYLES.map(() => []);
  for (const street of streets) {
    for (const path of street.paths) roadsByRank[street.rank].push(outline(path, street.name));
  }
  waterAreas = water_areas.map((rings) => rings.map((ring) => outline(ring)));
  waterLines = water_lines.map((line) => outline(line));
  labelsByZoom.clear();
  backgroundLayer.remove();
  backgroundLayer.options.attribution = is_osm ? OSM_CREDIT : "";
  backgroundLayer.addTo(map);
}

function labelsAt(zoom, context) {
  if (labelsByZoom.has(zoom)) return labelsByZoom.get(zoom);
  const [labels, taken, scale] = [[], new Set(), 2 ** zoom];
  const place = (name, middle, angle, isDistrict) => {
    const width = context.measureText(name).width;
    const cells = [`${name} ${Math.floor(middle.x / 320)} ${Math.floor(middle.y / 320)}`];
    for (let step = -width / 2; step < width / 2 + 8; step += 8) {
      const [x, y] = [middle.x + step * Math.cos(angle), middle.y + step * Math.sin(angle)];
      cells.push(`${Math.floor(x / 22)} ${Math.floor(y / 22)}`);
    }
    if (width > 2 * LABEL_REACH_PX || cells.some((cell) => taken.has(cell))) return;
    cells.forEach((cell) => taken.add(cell));
    labels.push({ name, middle, angle, isDistrict });
  };
  for (const { name, rank, point } of districtNames) if (zoom >= DISTRICTS_FROM[rank]) place(name, point.multiplyBy(scale), 0, true);
  const roads = roadsByRank.filter((_, rank) => zoom >= ROAD_STYLES[rank].namedFrom).flat();
  for (const { name, points } of roads.filter((road) => road.name)) {
    for (const [from, to] of straightStretches(points, context.measureText(name).width / scale, 4 / scale)) {
      place(name, from.add(to).multiplyBy(scale / 2), Math.atan((to.y - from.y) / (to.x - from.x)), false);
    }
  }
  labelsByZoom.set(zoom, labels);
  return labels;
}

function* straightStretches(points, length, tolerance) {
  const corners = L.LineUtil.simplify(points, tolerance);
  for (let index = 1; index < corners.length; index++) {
    const [from, step] = [corners[index - 1], corners[index].subtract(corners[index - 1])];
    const room = from.distanceTo(corners[index]) / length;
    const parts = room < 0.8 ? 0 : Math.ceil(room / 3);
    for (let part = 0; part < parts; part++) {
      yield [part, part + 1].map((share) => from.add(step.multiplyBy(share / parts)));
    }
  }
}

function drawTile(context, coords) {
  const scale = 2 ** coords.z;
  const corner = L.point(coords.x * 256, coords.y * 256);
  const around = (pixels) => L.bounds(corner.subtract([pixels, pixels]), corner.add([256 + pixels, 256 + pixels]));
  const view = L.bounds(around(16).min.divideBy(scale), around(16).max.divideBy(scale));
  const trace = (outlines) => {
    const path = new Path2D();
    for (const { points } of outlines.filter(({ box }) => box.intersects(view))) {
      points.forEach(({ x, y }, i) => path[i ? "lineTo" : "moveTo"](x * scale - corner.x, y * scale - corner.y));
    }
    return path;
  };
  const stroke = (path, colour, width) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "round", lineJoin: "round" });
    context.stroke(path);
  };

  context.fillStyle = WATER;
  for (const rings of waterAreas) context.fill(trace(rings), "evenodd");
  stroke(trace(waterLines), WATER, coords.z < 14 ? 1.5 : 3);
  const roads = ROAD_STYLES.map((style, rank) => ({ ...style, rank }))
    .filter((style) => coords.z >= style.from)
    .map((style) => ({ ...style, path: trace(roadsByRank[style.rank]), width: style.width * 1.5 ** (coords.z - 16) }))
    .reverse();
  for (const { path, edge, width } of roads) stroke(path, edge, width < 1.5 ? width : width + 1.4);
  for (const { path, fill, width } of roads) if (width >= 1.5) stroke(path, fill, width);

  Object.assign(context, { font: "11.5px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(context, { fillStyle: "#41464d", strokeStyle: "#ffffff", lineWidth: 3 });
  const reach = around(LABEL_REACH_PX);
  for (const { name, middle, angle, isDistrict } of labelsAt(coords.z, context)) {
    if (!reach.contains(middle)) continue;
    context.save();
    context.translate(middle.x - corner.x, middle.y - corner.y);
    context.rotate(angle);
    if (isDistrict) context.fillStyle = "#6b7280";
    // Beside the road, where a route does not cover it.
    context.strokeText(name, 0, -10);
    context.fillText(name, 0, -10);
    context.restore();
  }
}

const Background = L.GridLayer.extend({
  createTile(coords) {
    const tile = document.createElement("canvas");
    const sharpness = Math.min(2, Math.ceil(window.devicePixelRatio));
    tile.width = tile.height = 256 * sharpness;
    const context = tile.getContext("2d");
    context.scale(sharpness, sharpness);
    drawTile(context, coords);
    return tile;
  },
  // Draw each copy of the world for itself: the streets may lie beyond 180°.
  _wrapCoords: (coords) => coords,
});
const backgroundLayer = new Background();
