// The zones on the map: each outline, with its name and when it is cleared.

(() => {
  "use strict";

  const STYLE = { color: "#5b2a86", weight: 2, fill: false };

  /** @param {ZoneOnMap[]} zones */
  function draw(zones) {
    /** @param {number[]} point */
    const coordsToLatLng = ([lon, lat]) => L.latLng(near([lat, lon]));
    for (const { name, geometry, facts } of zones) {
      const outline = L.geoJSON(geometry, { style: STYLE, coordsToLatLng });
      outline.bindPopup(() => popup(name, facts)).addTo(planLayers);
      const bounds = outline.getBounds();
      const label = element("span", "", typed(name), ` · planned clearance ${facts.Clearance}`);
      L.tooltip({ permanent: true, direction: "top", className: "zone" })
        .setLatLng([bounds.getNorth(), bounds.getCenter().lng])
        .setContent(label)
        .addTo(planLayers);
    }
  }

  (window.abrp ??= {}).zones = { draw };
})();
