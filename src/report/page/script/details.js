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
  const shared = { key, classOf, channelOf, same, beside, pairs: pairs.filter(isShown) };
  return { ...shared, rows: [], lists: () => [sharerList(selected, shared)] };
}

const cellButton = (cell, onclick) =>
  element("button", { type: "button", className: "name", onclick }, cell.cell);

// `more` are further rows.
function figuresOf(cell, more) {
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
    ["Carrier", cell.carrier],
    ["Link back", cells[cell.partner]?.cell],
    ["Azimuth", cell.azimuth == null ? null : `${cell.azimuth}°`],
    ["Traffic", cell.traffic == null ? null : `${rounded(cell.traffic)} Erl`],
    ["Change", cell.change],
    [`${network.code ?? "Channels"} before`, cell.change === "unchanged" ? null : cell.old_channels || null],
    ...more,
    [`Interference${estimate}`, change("cost")],
    ["Traffic interfered", change("interfered_percent", "%")],
    ["Broken hard rules", cell.hard_violations || null],
    [`Without a ${channelWord}`, cell.unassigned || null],
  ];
  const row = ([label, value]) =>
    element("tr", {}, element("th", {}, label), element("td", {}, String(value)));
  return element("table", { className: "figures" }, ...rows.filter(([, value]) => value != null).map(row));
}

const distanceBetween = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const nearestFirst = (cell, others) => others.sort((a, b) => distanceBetween(cell, a) - distanceBetween(cell, b));

// A list of cells has a `title`, and maybe a note for when it is `empty`. `channelsOf` and `costOf` fill its columns.
// Here, those that cost something come first, and then the nearest that have the same channel.
function sharerList(cell, { classOf, same, beside, pairs }) {
  const costs = new Map(pairs.map((pair) => [otherOf(pair, cell), pair]));
  const free = cells.filter((other) => classOf(other) === SAME && !costs.has(other));
  return {
    title: "Who shares its channels",
    empty: "No other cell shares its channels.",
    listed: [...costs.keys(), ...nearestFirst(cell, free)],
    channelsOf: (own) =>
      [same, beside].map((set) => own.filter((channel) => set.has(channel))).find((list) => list.length) ?? own,
    costOf: (other) => {
      const pair = costs.get(other);
      return pair?.violations ? "broken" : pair ? rounded(pair.cost) : "";
    },
  };
}

function listOf(cell, { title, empty, listed, channelsOf = (own) => own, costOf }, { key, classOf }, select) {
  if (!listed.length) return empty ? [element("h4", {}, title), element("p", { className: "note" }, empty)] : [];
  const row = (other) => {
    const fields = [
      channelsOf(numbers(other.channels)).map(written).join(" "),
      cell.adrift || other.adrift ? "" : lengthText(distanceBetween(cell, other)),
      ...(costOf ? [costOf(other)] : []),
    ];
    const name = element(
      "td",
      {},
      swatch(key[classOf(other)].colour),
      cellButton(other, () => select(other)),
    );
    return element("tr", {}, name, ...fields.map((text) => element("td", { className: "number" }, text)));
  };
  const heading = (text, column) => element("th", { className: column ? "number" : "" }, text);
  const header = element("tr", {}, ...["cell", network.code ?? "on", "away", ...(costOf ? ["cost"] : [])].map(heading));
  const more = listed.length - MOST_SHARERS_LISTED;
  return [
    element("h4", {}, title),
    element("table", {}, header, ...listed.slice(0, MOST_SHARERS_LISTED).map(row)),
    more > 0 ? element("p", { className: "note" }, `and ${rounded(more)} more`) : null,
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
  const choices = network.code ? [] : numbers(cell.channels).slice(0, MOST_SHARERS_LISTED);
  const close = element(
    "button",
    { type: "button", className: "close", ariaLabel: "Close", onclick: () => select(null) },
    "×",
  );
  return [
    close,
    element("h3", {}, cell.cell),
    element("p", { className: "chips" }, ...choices.map(chip)),
    figuresOf(cell, shared.rows),
    element("div", { id: "sharers" }, ...shared.lists().flatMap((list) => listOf(cell, list, shared, select))),
  ];
}
