// The ways of colouring the map. To add one, add an entry to `colourings`.
//
// A colouring sorts the cells into classes. `classes()` gives `key`, with a label and a colour for each class, and
// `classOf(cell)`, a place in the key. A colour that starts with -- is the style sheet's. Where cells are too small to
// tell apart, later classes are drawn on top. It may also give `channelOf(cell)`, a label in place of the first channel.

const PALETTE = ["--s0", "--s1", "--s2", "--s4", "--s5", "--s6", "--s7", "--s3"];
const HEAT = ["--heat1", "--heat2", "--heat3", "--heat4", "--heat5"];

// A class for each of `values`, after one for any other.
function byValue(valueOf, values, colourOf, other, labelOf = String) {
  const places = new Map(values.map((value, place) => [value, place + 1]));
  return {
    key: [
      { label: other, colour: "--idle" },
      ...values.map((value, place) => ({ label: labelOf(value), colour: colourOf(place) })),
    ],
    classOf: (cell) => places.get(valueOf(cell)) ?? 0,
  };
}

const distinct = (valueOf) => [...new Set(cells.map(valueOf))].filter((value) => value != null);

function byChannel() {
  const used = distinct((cell) => cell.channel).sort((a, b) => channelRanks.get(a) - channelRanks.get(b));
  // Beside the hue, the lightness alternates, so that adjacent channels can be told apart.
  const colourOf = (place) =>
    `oklch(${place % 2 ? 0.8 : 0.68} 0.14 ${20 + (310 * place) / Math.max(used.length - 1, 1)})`;
  return { ...byValue((cell) => cell.channel, used, colourOf, `no ${channelWord}`, written), isRamp: true };
}

// The figure in `column` of the plan whose columns start with `prefix`. Both plans are held to one scale.
function byHeat(prefix, column, unit = "") {
  const worst =
    cells.reduce((most, cell) => Math.max(most, cell[column] ?? 0, cell[`old_${column}`] ?? 0), 0) || 1;
  // The limits run 1, 3, 10, 30 and so on, up to half of the worst.
  const limits = [worst];
  while (limits.length < HEAT.length) limits.unshift(roundBelow(limits[0] / 2, [3]));
  limits.pop();
  const label = (place) =>
    place < limits.length
      ? `under ${rounded(limits[place])}${unit}`
      : `${rounded(limits.at(-1))}${unit} or more`;
  const key = [
    { label: `no ${channelWord}`, colour: "--absent" },
    { label: "none", colour: "--idle" },
    ...HEAT.map((colour, place) => ({ label: label(place), colour })),
    { label: "breaks a hard rule", colour: "--broken" },
  ];
  const [value, violations, onAir] = [column, "hard_violations", "channels"].map((name) => prefix + name);
  const classOf = (cell) => {
    if (cell[violations] > 0) return key.length - 1;
    if (!cell[value]) return cell[onAir] ? 1 : 0;
    return 2 + limits.filter((limit) => cell[value] >= limit).length;
  };
  return { key, classOf };
}

function byChange() {
  const colours = { resized: "--resized", retuned: "--retuned", new: "--new" };
  return byValue(
    (cell) => cell.change,
    Object.keys(colours),
    (place) => Object.values(colours)[place],
    "unchanged",
  );
}

// A class for each value in `column`, in order.
function byColumn(column, other, order) {
  const values = distinct((cell) => cell[column]).sort(order);
  const hue = (place) => `oklch(${place % 2 ? 0.8 : 0.68} 0.14 ${(360 * place) / values.length})`;
  const colourOf = (place) => (values.length > PALETTE.length ? hue(place) : PALETTE[place]);
  return byValue((cell) => cell[column], values, colourOf, other);
}

const asListed = () => 0;

// In a plan of codes, the cells have a column such as mod3 for each modulus that matters.
const byResidue = network.cells.header
  .filter((column) => /^mod\d+$/.test(column))
  .map((column) => ({
    name: column,
    label: `${channelWord} modulo ${column.slice("mod".length)}`,
    column,
    classes: () => byColumn(column, `no ${channelWord}`, (a, b) => a - b),
  }));

// The map opens with the first whose `column` the cells have.
const colourings = [
  { name: "change", label: "changed and new cells", column: "change", classes: byChange },
  ...byResidue,
  {
    name: "channel",
    label: cells.some((cell) => cell.transmitters > 1) ? "first channel" : channelWord,
    column: "channel",
    classes: byChannel,
  },
  { name: "cost", label: "interference", column: "cost", classes: () => byHeat("", "cost") },
  {
    name: "old_cost",
    label: "interference before",
    column: "old_cost",
    classes: () => byHeat("old_", "cost"),
  },
  {
    name: "traffic",
    label: "traffic interfered",
    column: "interfered_percent",
    classes: () => byHeat("", "interfered_percent", "%"),
  },
  { name: "band", label: "band", column: "band", classes: () => byColumn("band", "no band", asListed) },
  { name: "carrier", label: "carrier", column: "carrier", classes: () => byColumn("carrier", "none", asListed) },
].filter(({ column }) => has(column));

const cssColour = (colour) => (colour.startsWith("--") ? `var(${colour})` : colour);
const swatch = (colour) => element("i", { style: `background:${cssColour(colour)}` });

// The classes that have any cells. `counts` has those of each.
function keyEntries({ key, isRamp }, counts, showsCounts) {
  // A ramp of more classes than this is shown as a strip.
  const MOST_CHIPS = 72;
  const entry = ({ label, colour, count }) =>
    element(
      "div",
      {},
      swatch(colour),
      element("span", {}, label),
      showsCounts ? element("b", {}, rounded(count)) : null,
    );
  const present = key
    .map((item, place) => ({ ...item, place, count: counts[place] }))
    .filter(({ count }) => count > 0);
  const ramp = present.filter(({ place }) => isRamp && place > 0);
  if (!ramp.length) return present.map(entry);
  const others = present.filter(({ place }) => place === 0).map(entry);
  if (ramp.length <= MOST_CHIPS) {
    const chip = ({ label, colour, count }) =>
      element("span", { style: `background:${colour}`, title: counted(count, "cell") }, label);
    return [element("p", { className: "chips" }, ...ramp.map(chip)), ...others];
  }
  const stops = [0, 1, 2, 3, 4].map((quarter) => ramp[Math.round((quarter * (ramp.length - 1)) / 4)]);
  const strip = `border-image:linear-gradient(to right,${stops.map(({ colour }) => colour)}) 1`;
  return [
    element(
      "p",
      { className: "strip", style: strip },
      ...[0, 2, 4].map((stop) => element("span", {}, stops[stop].label)),
    ),
    ...others,
  ];
}
