// Finds a street on the map, so that a click can be made in the right place.

(() => {
  "use strict";

  const MOST_SUGGESTIONS = 8;
  const markedLayer = L.layerGroup().addTo(map);
  /** @type {Map<string, string[]>} Encoded paths, by the street's name. */
  let streetPaths = new Map();

  /**
   * Replaces the streets that can be found.
   * @param {{ name: string, paths: string[] }[]} streets
   */
  function load(streets) {
    streetPaths = new Map();
    for (const { name, paths } of streets) {
      if (name) streetPaths.set(name, [...(streetPaths.get(name) ?? []), ...paths]);
    }
    byId("street-finder").hidden = !streetPaths.size;
    mark([]);
  }

  /**
   * Highlights these streets and no others, and brings them into view.
   * @param {string[]} names
   */
  function mark(names) {
    markedLayer.clearLayers();
    if (!names.length) return;
    const lines = names.flatMap((name) => streetPaths.get(name) ?? []).map((path) => decodePolyline(path, 5));
    const marked = L.polyline(lines, { color: "#00c2ff", weight: 9, opacity: 0.55, interactive: false });
    marked.addTo(markedLayer).bringToBack();
    map.fitBounds(marked.getBounds(), { padding: [60, 60], maxZoom: 17, animate: false });
  }

  /**
   * Highlights the streets of the places that a refused address could mean.
   * @param {string[]} places Such as "12 Old Mill Road", which does not mark "Mill Road".
   */
  function markThoseIn(places) {
    const named = [...streetPaths.keys()].filter((name) => name.length > 3 && places.some((place) => place.includes(name)));
    mark(named.filter((name) => !named.some((other) => other !== name && other.includes(name))));
  }

  /**
   * Returns the names that hold every word of the text, shortest first.
   * @param {string} text
   */
  function namesLike(text) {
    /** @type {string[]} */
    const words = abrp.folding.folded(text).split(/\s+/).filter(Boolean);
    if (!words.length) return [];
    const names = [...streetPaths.keys()].filter((name) => words.every((word) => abrp.folding.folded(name).includes(word)));
    return names.sort((a, b) => a.length - b.length);
  }

  /** @param {string} name */
  function choose(name) {
    byId("street").value = name;
    byId("street-names").replaceChildren();
    mark([name]);
    byId("map").focus();
  }

  /** Lists the streets that fit what has been typed so far. */
  function suggest() {
    const text = byId("street").value.trim();
    const names = namesLike(text).slice(0, MOST_SUGGESTIONS);
    const rows = names.map((name) => element("li", "", row(() => choose(name), typed(name))));
    if (!text) mark([]);
    else if (!rows.length) rows.push(element("li", "row quiet", "No street of that name is on the map."));
    byId("street-names").replaceChildren(...rows);
  }

  byId("street").addEventListener("input", suggest);
  byId("street").addEventListener("keydown", ({ key }) => {
    if (key === "Enter") byId("street-names").querySelector("button")?.click();
  });

  (window.abrp ??= {}).streets = { load, mark, markThoseIn };
})();
