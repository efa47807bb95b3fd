// Finding a street on the map, so that a click can be made in the right place.

const MOST_SUGGESTIONS = 8;
const foundLayer = L.layerGroup().addTo(map);
// Encoded paths by the street's name.
let streetPaths = new Map();

function knowStreets(streets) {
  streetPaths = new Map();
  for (const { name, paths } of streets.filter((street) => street.name)) streetPaths.set(name, [...(streetPaths.get(name) ?? []), ...paths]);
  byId("street-finder").hidden = !streetPaths.size;
  markStreets([]);
}

function markStreets(names) {
  foundLayer.clearLayers();
  if (!names.length) return;
  const lines = names.flatMap((name) => streetPaths.get(name)).map((path) => decodePolyline(path, 5));
  const marked = L.polyline(lines, { color: "#00c2ff", weight: 9, opacity: 0.55, interactive: false }).addTo(foundLayer).bringToBack();
  map.fitBounds(marked.getBounds(), { padding: [60, 60], maxZoom: 17, animate: false });
}

// A refusal names the best candidates. "Mill Road" does not count where "Old Mill Road" is meant.
function markStreetsIn(text) {
  const named = [...streetPaths.keys()].filter((name) => name.length > 3 && text.includes(name));
  markStreets(named.filter((name) => !named.some((other) => other !== name && other.includes(name))));
}

function streetsLike(text) {
  const words = folded(text).split(/\s+/).filter(Boolean);
  const names = words.length ? [...streetPaths.keys()].filter((name) => words.every((word) => folded(name).includes(word))) : [];
  return names.sort((a, b) => a.length - b.length);
}

function suggestStreets() {
  const text = byId("street").value.trim();
  const choose = (name) => {
    byId("street").value = name;
    byId("street-names").replaceChildren();
    markStreets([name]);
    byId("map").focus();
  };
  const rows = streetsLike(text).slice(0, MOST_SUGGESTIONS).map((name) => element("li", "", row(() => choose(name), typed(name))));
  byId("street-names").replaceChildren(...(text && !rows.length ? [element("li", "row quiet", "No street of that name is on the map.")] : rows));
  if (!text) markStreets([]);
}

byId("street").addEventListener("input", suggestStreets);
byId("street").addEventListener("keydown", ({ key }) => key === "Enter" && byId("street-names").querySelector("button")?.click());
