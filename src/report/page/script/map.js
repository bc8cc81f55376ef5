// The map and its controls, and the two small maps of before and after.

const MOST_PAIRS_DRAWN = 25;
// Fewer cells than this are too few to show without the network around them.
const LEAST_FRAMED = 30;
const [canvas, colouringMenu, bandFilter, showPairs] = ["map", "colouring", "band", "show-pairs"].map(byId);
// The page's address names the selected cell, so that Back returns to the one before.
const addressOf = (cell) => `#cell=${encodeURIComponent(cell.cell)}`;
const view = new View(canvas, boxAround(cells));

// What the map shows. Working it out looks at every cell, so moving the view does not.
const scene = { selected: null, narrowed: null, classes: null, groups: [], pairs: [], drawn: [], labels: [] };

function draw() {
  const painter = new Painter(view);
  scene.drawn = painter.cells(scene.classes.key, scene.groups);
  painter.pairs(scene.pairs);
  if (scene.selected) painter.encircle(scene.selected);
  scene.labels = new Labels(painter, scene.classes).draw(scene.drawn);
  painter.scaleBar();
}

let isDrawPending = false;
function drawSoon() {
  if (isDrawPending) return;
  isDrawPending = true;
  requestAnimationFrame(() => {
    isDrawPending = false;
    draw();
  });
}

function compose() {
  const [{ selected, narrowed }, isShown] = [scene, inBand(bandFilter)];
  const colouring = colourings[colouringMenu.selectedIndex];
  const classes = selected ? (network.code ? codeSharing : sharing)(selected, narrowed) : colouring.classes();
  const groups = grouped(classes, cells.filter(isShown));
  view.stretch(groups.flat());
  const lines = selected ? classes.pairs : showPairs.checked ? pairs.filter(({ a, b }) => a !== b) : [];
  Object.assign(scene, {
    classes,
    groups,
    pairs: lines.filter(({ a, b }) => isShown(a) && isShown(b)).slice(0, MOST_PAIRS_DRAWN),
  });

  const title = selected ? [] : [element("h4", {}, colouring.label)];
  byId("key").replaceChildren(
    ...title,
    ...keyEntries(
      classes,
      groups.map((group) => group.length),
      true,
    ),
  );
  const hint = element(
    "p",
    { className: "note hint" },
    `Click a cell to see who shares its ${channelsWord}. `,
    "Once you have clicked the map, drag to move and scroll to zoom. Names appear as you come closer.",
  );
  byId("details").replaceChildren(...(selected ? detailsOf(selected, narrowed, classes, select) : [hint]));
  draw();
}

function show(cell, channel = null) {
  Object.assign(scene, { selected: cell, narrowed: channel });
  if (cell && !inBand(bandFilter)(cell)) bandFilter.selectedIndex = 0;
  if (cell && !view.shows(cell)) view.closeIn(cell);
  compose();
}

// The cells that one search passes through while it `isTyped` take a single place in the history.
function select(cell, channel = null, isTyped = false) {
  if (cell !== scene.selected) {
    const address = cell ? addressOf(cell) : location.href.split("#")[0];
    history[isTyped && history.state?.isTyped ? "replaceState" : "pushState"]({ isTyped }, "", address);
  }
  show(cell, channel);
}

function showAddressed() {
  show((location.hash && cells.find((cell) => addressOf(cell) === location.hash)) || null);
}

// They show the part of the network that has any interference.
function drawTwins() {
  if (!byId("twins")) return;
  const troubled = cells.filter(
    (cell) => cell.cost || cell.old_cost || cell.hard_violations || cell.old_hard_violations,
  );
  const box = boxAround(troubled.length >= LEAST_FRAMED ? troubled : cells);
  const [before, after] = [
    ["map-before", "old_"],
    ["map-after", ""],
  ].map(([id, prefix]) => {
    const [classes, painter] = [byHeat(prefix, "cost"), new Painter(new View(byId(id), box))];
    const groups = grouped(classes, cells);
    painter.cells(classes.key, groups);
    painter.scaleBar();
    return { classes, groups };
  });
  const counts = before.groups.map((group, place) => group.length + after.groups[place].length);
  byId("twins-key").replaceChildren(
    element("h4", {}, "interference in each cell"),
    ...keyEntries(before.classes, counts, false),
  );
}

function drawAll() {
  drawTwins();
  draw();
}

colouringMenu.append(...colourings.map(({ name, label }) => element("option", { value: name }, label)));
for (const control of [colouringMenu, bandFilter, showPairs])
  control.addEventListener("change", () => select(null));
window.addEventListener("popstate", showAddressed);
window.addEventListener("resize", drawAll);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
// A canvas keeps the colours that it was drawn in, so it is drawn again in those for paper.
for (const event of ["beforeprint", "afterprint"]) {
  window.addEventListener(event, () => {
    document.documentElement.classList.toggle("printing", event === "beforeprint");
    drawAll();
  });
}

const strays = cells.filter((cell) => !view.box.holds(cell));
if (strays.length) {
  const showStray = () => {
    view.closeIn(strays[0]);
    select(strays[0]);
  };
  byId("strays").append(
    `The view leaves out ${counted(strays.length, "cell")} far from all others, such as `,
    cellButton(strays[0], showStray),
    ".",
  );
}
drawTwins();
showAddressed();
