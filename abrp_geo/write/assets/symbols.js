// Stops and routes are drawn on one canvas, which keeps a thousand of them quick to pan.

const TRIP_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#b0478f", "#8a6d00", "#5b4fc4", "#00838f", "#6d4c41"];
// Each triage class has its own shape, so that colour is never the only sign.
const SYMBOLS = {
  red: { corners: 3, reach: 1.55, turn: -90, fill: "#d00019", ink: "#fff" },
  yellow: { corners: 4, reach: 1.3, turn: 0, fill: "#ffd60a", ink: "#000" },
  green: { corners: 24, reach: 1, turn: 0, fill: "#17803d", ink: "#fff" },
  black: { corners: 4, reach: 1.25, turn: 45, fill: "#111", ink: "#fff" },
  none: { corners: 24, reach: 1, turn: 0, fill: "#fff", ink: "#000" },
  point: { corners: 6, reach: 1.2, turn: 0, ink: "#fff" },
  unsure: { corners: 24, reach: 1, turn: 0, fill: "#ffb454", ink: "#000" },
  unserved: { corners: 8, reach: 1.15, turn: 22.5, fill: "#b3001b", ink: "#fff" },
  cancelled: { corners: 24, reach: 1, turn: 0, fill: "#555d66", ink: "#fff" },
  followUp: { corners: 8, reach: 1.15, turn: 22.5, fill: "#8a4b00", ink: "#fff" },
};
const ARROW_SPACING_PX = 110;

function drawSymbol(context, { x, y }, radius, kind, text, edge) {
  const { corners, reach, turn, fill, ink } = SYMBOLS[kind ?? "none"];
  context.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const angle = (turn / 180 + (2 * corner) / corners) * Math.PI;
    context.lineTo(x + radius * reach * Math.cos(angle), y + radius * reach * Math.sin(angle));
  }
  context.closePath();
  context.setLineDash([]);
  Object.assign(context, { fillStyle: fill ?? edge, strokeStyle: kind ? "#222" : edge, lineWidth: kind ? 1 : 2 });
  context.fill();
  context.stroke();
  if (radius < 7) return;
  Object.assign(context, { fillStyle: ink, textAlign: "center", textBaseline: "middle" });
  context.font = `bold ${radius + 2}px system-ui, sans-serif`;
  context.fillText(text, x, y + 1);
}

function drawLateRing(context, { x, y }, radius) {
  context.beginPath();
  context.arc(x, y, radius + 5, 0, 2 * Math.PI);
  context.setLineDash([]);
  Object.assign(context, { strokeStyle: "#7a1fa2", lineWidth: 3 });
  context.stroke();
}

function drawQuestionMark(context, { x, y }, radius) {
  drawSymbol(context, { x: x + radius + 2, y: y - radius - 2 }, 7, "unsure", "?");
}

function symbolIcon(kind, text, edge) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 56, height: 56 });
  const context = canvas.getContext("2d");
  context.scale(2, 2);
  drawSymbol(context, { x: 14, y: kind === "red" ? 17 : 14 }, 10, kind, text, edge);
  return canvas;
}

const StopMarker = L.CircleMarker.extend({
  _updatePath() {
    if (!this._renderer._drawing || this._empty()) return;
    const { kind, text, color, late, unsure, opacity } = this.options;
    this._renderer._ctx.globalAlpha = opacity;
    if (late) drawLateRing(this._renderer._ctx, this._point, this._radius);
    drawSymbol(this._renderer._ctx, this._point, this._radius, kind, text, color);
    if (unsure && opacity === 1) drawQuestionMark(this._renderer._ctx, this._point, this._radius);
  },
});

const RouteLine = L.Polyline.extend({
  _updatePath() {
    L.Polyline.prototype._updatePath.call(this);
    if (!this._renderer._drawing || !this.options.arrows) return;
    const context = this._renderer._ctx;
    context.beginPath();
    for (const part of this._parts) {
      let ahead = ARROW_SPACING_PX / 2;
      for (let index = 1; index < part.length; index++) {
        const [from, to] = [part[index - 1], part[index]];
        const length = from.distanceTo(to);
        const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
        for (; ahead < length; ahead += ARROW_SPACING_PX) {
          const [x, y] = [from.x + dx * ahead, from.y + dy * ahead];
          context.moveTo(x + 7 * dx, y + 7 * dy);
          context.lineTo(x - 5 * dx - 5.5 * dy, y - 5 * dy + 5.5 * dx);
          context.lineTo(x - 5 * dx + 5.5 * dy, y - 5 * dy - 5.5 * dx);
          context.closePath();
        }
        ahead -= length;
      }
    }
    Object.assign(context, { fillStyle: this.options.color, strokeStyle: "#fff", lineWidth: 1.2, globalAlpha: 1 });
    context.fill();
    context.stroke();
  },
});
