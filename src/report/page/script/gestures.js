// Moving about the map with a mouse, fingers or keys.

// A press that moves further than this is a drag, and a click this near a cell selects it.
const [CLICK_SLACK, CLICK_REACH] = [4, 12];
const [ZOOM_STEP, KEY_STEP] = [1.6, 60];

// Where each finger or mouse that is down was last seen.
const pointers = new Map();
let dragged = 0;

function pointOf(event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

canvas.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  if (!pointers.size) dragged = 0;
  pointers.set(event.pointerId, pointOf(event));
});
for (const end of ["pointerup", "pointercancel"])
  window.addEventListener(end, (event) => pointers.delete(event.pointerId));
window.addEventListener("pointermove", (event) => {
  if (!pointers.has(event.pointerId)) return;
  const [from, to] = [pointers.get(event.pointerId), pointOf(event)];
  const other = [...pointers.values()].find((point) => point !== from);
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  if (other) view.zoomBy(apart(to, other) / Math.max(1, apart(from, other)), other);
  else view.moveBy(to[0] - from[0], to[1] - from[1]);
  dragged += apart(from, to);
  pointers.set(event.pointerId, to);
  drawSoon();
});

canvas.addEventListener("click", (event) => {
  canvas.focus({ preventScroll: true });
  if (dragged > CLICK_SLACK) return;
  const point = pointOf(event);
  let [nearest, least] = [null, CLICK_REACH];
  for (const cell of scene.drawn) {
    const distance = view.distance(cell, point);
    if (distance < least) [nearest, least] = [cell, distance];
  }
  select(nearest);
});

canvas.addEventListener(
  "wheel",
  (event) => {
    // The wheel scrolls the page until the map is chosen. A pinch on a touchpad comes as a wheel with Ctrl.
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    view.zoomBy(Math.exp(-pixels / 400), pointOf(event));
    drawSoon();
  },
  { passive: false },
);

const moves = {
  "+": () => view.zoomBy(ZOOM_STEP),
  "-": () => view.zoomBy(1 / ZOOM_STEP),
  Home: () => view.showAll(),
  ArrowLeft: () => view.moveBy(KEY_STEP, 0),
  ArrowRight: () => view.moveBy(-KEY_STEP, 0),
  ArrowUp: () => view.moveBy(0, KEY_STEP),
  ArrowDown: () => view.moveBy(0, -KEY_STEP),
  Escape: () => select(null),
};
canvas.addEventListener("keydown", (event) => {
  if (!moves[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  moves[event.key]();
  drawSoon();
});
for (const [id, key] of [
  ["zoom-in", "+"],
  ["zoom-out", "-"],
  ["zoom-all", "Home"],
]) {
  byId(id).addEventListener("click", () => {
    moves[key]();
    draw();
  });
}
