// Longitudes are kept within half a turn of this one, so that a plan may cross 180°.
let homeLon = 0;

function near([lat, lon]) {
  return [lat, lon + 360 * Math.round((homeLon - lon) / 360)];
}

function decodePolyline(text, decimals) {
  const points = [];
  const total = [0, 0];
  for (let index = 0; index < text.length; ) {
    for (const axis of [0, 1]) {
      let value = 0;
      let chunk = 32;
      for (let factor = 1; chunk >= 32; factor *= 32) {
        chunk = text.charCodeAt(index++) - 63;
        value += (chunk % 32) * factor;
      }
      total[axis] += value % 2 ? -(value + 1) / 2 : value / 2;
    }
    points.push(near([total[0] / 10 ** decimals, total[1] / 10 ** decimals]));
  }
  return points;
}

// The point that lies a share of the way along a line.
function pointAlong(points, share) {
  const steps = points.slice(1).map((point, index) => map.distance(points[index], point));
  let left = share * steps.reduce((sum, step) => sum + step, 0);
  for (const [index, step] of steps.entries()) {
    if (left < step) {
      const [from, to] = [points[index], points[index + 1]];
      return [0, 1].map((axis) => from[axis] + ((to[axis] - from[axis]) * left) / step);
    }
    left -= step;
  }
  return points.at(-1);
}
