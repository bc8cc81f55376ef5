// What the map says about the selected cell: its figures, and who shares its channels.

const MOST_SHARERS_LISTED = 50;
// The classes of the map while a cell is selected.
const [OTHER, ADJACENT, SAME, SELECTED] = [0, 1, 2, 3];

const otherOf = ({ a, b }, cell) => (a === cell ? b : a);

// The cells that use a channel of `selected` or one next to it, and the pairs that it is in. `narrowed` is the only
// channel to look at, or null.
function sharing(selected, narrowed) {
  const same = new Set(narrowed === null ? numbers(selected.channels) : [narrowed]);
  const beside = new Set(
    channels.flatMap(({ channel, adjacent_above: above }) =>
      same.has(channel) ? [above] : same.has(above) ? [channel] : [],
    ),
  );
  const classOf = (cell) => {
    if (cell === selected) return SELECTED;
    const own = cell.carrier === selected.carrier ? numbers(cell.channels) : [];
    return own.some((channel) => same.has(channel))
      ? SAME
      : own.some((channel) => beside.has(channel))
        ? ADJACENT
        : OTHER;
  };
  const key = [
    { label: "other channels", colour: "--absent" },
    { label: "adjacent channel", colour: "--adjacent" },
    { label: "same channel", colour: "--shared" },
    { label: "selected", colour: "--selected" },
  ];
  // The channel that a cell is coloured for.
  const channelOf = (cell) =>
    [same, beside]
      .map((set) => numbers(cell.channels).find((channel) => set.has(channel)))
      .find((found) => found != null);
  const isShown = (pair) =>
    (pair.a === selected) !== (pair.b === selected) &&
    (narrowed === null || classOf(otherOf(pair, selected)) !== OTHER);
  return { key, classOf, channelOf, same, beside, pairs: pairs.filter(isShown) };
}

const cellButton = (cell, onclick) =>
  element("button", { type: "button", className: "name", onclick }, cell.cell);

function figuresOf(cell) {
  const change = (column, unit = "") =>
    cell[column] == null
      ? null
      : [cell[`old_${column}`], cell[column]]
          .filter((value) => value != null)
          .map((value) => rounded(value) + unit)
          .join(" → ");
  const estimate = network.estimated ? " (estimated)" : "";
  const rows = [
    ["Site", cell.site],
    ["Band", cell.band],
    ["Link back", cells[cell.partner]?.cell],
    ["Azimuth", cell.azimuth == null ? null : `${cell.azimuth}°`],
    ["Traffic", cell.traffic == null ? null : `${rounded(cell.traffic)} Erl`],
    ["Change", cell.change],
    ["Channels before", cell.change === "unchanged" ? null : cell.old_channels || null],
    [`Interference${estimate}`, change("cost")],
    ["Traffic interfered", change("interfered_percent", "%")],
    ["Broken hard rules", cell.hard_violations || null],
    ["Without a channel", cell.unassigned || null],
  ];
  const row = ([label, value]) =>
    element("tr", {}, element("th", {}, label), element("td", {}, String(value)));
  return element("table", { className: "figures" }, ...rows.filter(([, value]) => value != null).map(row));
}

// Those that cost something come first, and then the nearest that have the same channel.
function sharerTable(cell, { classOf, same, beside, pairs }, select) {
  const costs = new Map(pairs.map((pair) => [otherOf(pair, cell), pair]));
  const distance = (other) => Math.hypot(other.x - cell.x, other.y - cell.y);
  const isPlaced = (other) => !cell.adrift && !other.adrift;
  const nearest = cells
    .filter((other) => classOf(other) === SAME && !costs.has(other))
    .sort((a, b) => distance(a) - distance(b));
  const listed = [...costs.keys(), ...nearest];
  if (!listed.length) return [element("p", { className: "note" }, "No other cell shares its channels.")];

  const row = (other) => {
    const [own, pair] = [numbers(other.channels), costs.get(other)];
    const [shared, near] = [same, beside].map((set) => own.filter((channel) => set.has(channel)));
    const mark = shared.length ? "--shared" : near.length ? "--adjacent" : "--absent";
    const fields = [
      [shared, near, own].find((list) => list.length)?.join(" ") ?? "",
      isPlaced(other) ? lengthText(distance(other)) : "",
      pair?.violations ? "broken" : pair ? rounded(pair.cost) : "",
    ];
    const name = element(
      "td",
      {},
      swatch(mark),
      cellButton(other, () => select(other)),
    );
    return element("tr", {}, name, ...fields.map((text) => element("td", { className: "number" }, text)));
  };
  const heading = (text, column) => element("th", { className: column ? "number" : "" }, text);
  const header = element("tr", {}, ...["cell", "on", "away", "cost"].map(heading));
  const more = listed.length - MOST_SHARERS_LISTED;
  return [
    element("table", { id: "sharers" }, header, ...listed.slice(0, MOST_SHARERS_LISTED).map(row)),
    more > 0 ? element("p", { className: "note" }, `and ${rounded(more)} more`) : "",
  ];
}

// `select(cell, channel)` selects a cell, and narrows the sharing to one of its channels.
function detailsOf(cell, narrowed, shared, select) {
  const chip = (channel) => {
    const onclick = () => select(cell, channel === narrowed ? null : channel);
    return element(
      "button",
      {
        type: "button",
        ariaPressed: String(channel === narrowed),
        title: "Show only who shares this channel",
        onclick,
      },
      written(channel),
    );
  };
  const close = element(
    "button",
    { type: "button", className: "close", ariaLabel: "Close", onclick: () => select(null) },
    "×",
  );
  return [
    close,
    element("h3", {}, cell.cell),
    element("p", { className: "chips" }, ...numbers(cell.channels).slice(0, MOST_SHARERS_LISTED).map(chip)),
    figuresOf(cell),
    element("h4", {}, "Who shares its channels"),
    ...sharerTable(cell, shared, select),
  ];
}
