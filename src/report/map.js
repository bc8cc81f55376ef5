// Draws the sites on a canvas, which stays quick with tens of thousands of cells.
// Text from the problem reaches the page through textContent alone.
"use strict";
const { cells, pairs, channels } = JSON.parse(document.getElementById("network").textContent);
const [canvas, details, colouring, showPairs, finder] =
  ["map", "details", "colouring", "show-pairs", "finder"].map((id) => document.getElementById(id));
const pen = canvas.getContext("2d");
const ranks = new Map(channels.map((channel, rank) => [channel, rank]));
const worst = cells.reduce((most, cell) => Math.max(most, cell.cost), 0) || 1;
const extent = (axis) => cells.reduce(([low, high], cell) => [Math.min(low, cell[axis]), Math.max(high, cell[axis])], [Infinity, -Infinity]);
const [[west, east], [south, north]] = [extent("x"), extent("y")];
const siteCount = cells.filter((cell) => cell.sector === 0).length;
const spacing = Math.sqrt(((east - west) * (north - south)) / siteCount) || Math.max(east - west, north - south, 1) / siteCount;
const view = { x: (west + east) / 2, y: (south + north) / 2, zoom: 1 };
let selected = null;

const scale = () => view.zoom * Math.min(canvas.clientWidth / (east - west + 2 * spacing), canvas.clientHeight / (north - south + 2 * spacing));
const radius = () => Math.min(34, Math.max(2, 0.3 * spacing * scale()));
// Sectors go clockwise from north, in the order of the site's cells.
const bearing = (cell) => (2 * Math.PI * cell.sector) / cell.sectors - Math.PI / 2;

function projection() {
  const [factor, across, down] = [scale(), canvas.clientWidth / 2, canvas.clientHeight / 2];
  return (cell, reach = 0) => [
    across + (cell.x - view.x) * factor + (cell.sectors > 1 ? reach * Math.cos(bearing(cell)) : 0),
    down - (cell.y - view.y) * factor + (cell.sectors > 1 ? reach * Math.sin(bearing(cell)) : 0),
  ];
}

function colour(cell) {
  if (colouring.value === "channel") {
    return cell.channels[0] == null ? "#888" : `hsl(${(300 * ranks.get(cell.channels[0])) / channels.length} 70% 52%)`;
  }
  const heat = Math.sqrt(cell.cost / worst);
  return cell.violations > 0 ? "#e000c8" : `hsl(${55 - 55 * heat} ${20 + 70 * heat}% ${78 - 34 * heat}%)`;
}

function draw() {
  const [ratio, width, height] = [window.devicePixelRatio || 1, canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [width * ratio, height * ratio];
  pen.scale(ratio, ratio);
  const [place, size, ink] = [projection(), radius(), getComputedStyle(document.body).color];
  const wedge = (cell, [x, y]) => {
    const half = Math.PI / cell.sectors - (cell.sectors > 1 ? 0.3 / cell.sectors : 0);
    pen.beginPath();
    if (cell.sectors > 1) pen.moveTo(x, y);
    pen.arc(x, y, size, bearing(cell) - half, bearing(cell) + half);
    pen.closePath();
  };
  let drawn = 0;
  for (const cell of cells) {
    const [x, y] = place(cell);
    if (x < -size || y < -size || x > width + size || y > height + size) continue;
    wedge(cell, [x, y]);
    pen.fillStyle = colour(cell);
    pen.fill();
    drawn += 1;
  }
  pen.strokeStyle = ink;
  pairs.forEach(([a, b], rank) => {
    if (selected ? cells[a] !== selected && cells[b] !== selected : !showPairs.checked || rank >= 25) return;
    pen.lineWidth = rank < 5 ? 2.5 : 1.2;
    pen.beginPath();
    pen.moveTo(...place(cells[a], 0.6 * size));
    pen.lineTo(...place(cells[b], 0.6 * size));
    pen.stroke();
  });
  if (selected) {
    pen.lineWidth = 2.5;
    wedge(selected, place(selected));
    pen.stroke();
  }
  canvas.dataset.drawn = drawn;
}

function select(cell) {
  selected = cell;
  const line = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });
  const own = pairs.filter(([a, b]) => cells[a] === cell || cells[b] === cell).slice(0, 12);
  const partner = ([a, b, violations, cost]) =>
    line("div", `${cells[cells[a] === cell ? b : a].name}: ${violations ? `${violations} hard violations` : cost}`);
  details.replaceChildren(...(cell ? [
    line("h3", cell.name),
    line("div", `Site: ${cell.site ?? "none"}`),
    line("div", `Channels: ${cell.channels.map((channel) => channel ?? "none").join(", ")}`),
    line("div", `Cost: ${cell.cost}`),
    line("div", `Hard violations: ${cell.violations}`),
    line("p", own.length ? "Its worst pairs:" : ""),
    ...own.map(partner),
  ] : [line("p", "Click a sector for its details. Drag to move, and scroll to zoom.")]));
  draw();
}

let dragged = 0;
canvas.addEventListener("pointerdown", () => (dragged = 0));
canvas.addEventListener("pointermove", (event) => {
  if (!event.buttons) return;
  dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
  view.x -= event.movementX / scale();
  view.y += event.movementY / scale();
  draw();
});
canvas.addEventListener("click", (event) => {
  if (dragged > 4) return;
  const [place, size] = [projection(), radius()];
  let [nearest, least] = [null, Math.max(size, 12)];
  for (const cell of cells) {
    const [x, y] = place(cell, 0.6 * size);
    const distance = Math.hypot(x - event.offsetX, y - event.offsetY);
    if (distance < least) [nearest, least] = [cell, distance];
  }
  select(nearest);
});
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const before = scale();
  view.zoom = Math.min(1e4, Math.max(0.5, view.zoom * Math.exp(-event.deltaY / 400)));
  view.x += (event.offsetX - canvas.clientWidth / 2) * (1 / before - 1 / scale());
  view.y -= (event.offsetY - canvas.clientHeight / 2) * (1 / before - 1 / scale());
  draw();
}, { passive: false });
finder.addEventListener("input", () => {
  const wanted = finder.value.toLowerCase();
  const cell = wanted && (cells.find((cell) => cell.name.toLowerCase() === wanted) ?? cells.find((cell) => cell.name.toLowerCase().includes(wanted)));
  if (cell) Object.assign(view, { x: cell.x, y: cell.y, zoom: Math.max(view.zoom, Math.sqrt(siteCount) / 12) });
  select(cell || null);
});
for (const control of [colouring, showPairs]) control.addEventListener("change", draw);
window.addEventListener("resize", draw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
select(null);
