// The map that the scripts of map.html draw on.

const map = L.map("map", { center: [20, 0], zoom: 2, maxZoom: 19, preferCanvas: true, zoomSnap: 0.25 });
new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(map.getContainer());
