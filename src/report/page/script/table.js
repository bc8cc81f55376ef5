// The plan as a table to sort, filter and print. Only a page of it is in the document at a time.

const [PAGE_ROWS, MOST_PRINTED_ROWS] = [500, 20000];
const [planTable, tableFinder, tableChannel, tableBand, onlyChanged] = [
  "plan-table",
  "table-finder",
  "table-channel",
  "table-band",
  "only-changed",
].map(byId);
const tableState = { rows: cells, page: 0, sortedBy: null, descending: false };

// A cell's channels in the plan whose columns start with `own`, with those that differ in the `other` plan in a `tag`.
// A BCCH only stays if it stays the BCCH.
function marked(cell, own, other, tag) {
  const others = new Set(numbers(cell[`${other}channels`]));
  const isFirst = (channel, plan) => cell[`${plan}channel`] === channel;
  const stays = (channel) =>
    !has("change") || (others.has(channel) && isFirst(channel, own) === isFirst(channel, other));
  const list = element("span", { className: "channels" });
  numbers(cell[`${own}channels`]).forEach((channel) =>
    list.append(stays(channel) ? written(channel) : element(tag, {}, written(channel)), " "),
  );
  return list;
}

function showOnMap(cell) {
  view.closeIn(cell);
  select(cell);
  byId("network-map").scrollIntoView();
}

const textColumn = (name, heading = name) => ({
  name,
  heading,
  value: (cell) => cell[name] ?? "",
  show: (cell) => [cell[name] ?? ""],
});
const numberColumn = (name, heading, unit = "") => ({
  name,
  heading,
  isNumber: true,
  value: (cell) => cell[name] ?? -1,
  show: (cell) => [cell[name] == null ? "" : rounded(cell[name]) + unit],
});
const channelColumn = (own, heading, other, tag) => ({
  name: `${own}channels`,
  heading,
  value: (cell) => cell[`${own}channel`] ?? -1,
  show: (cell) => [marked(cell, own, other, tag)],
});
const faultColumns = [
  numberColumn("hard_violations", "broken hard rules"),
  numberColumn("unassigned", `without a ${channelWord}`),
];
const columns = [
  { ...textColumn("cell"), show: (cell) => [cellButton(cell, () => showOnMap(cell))] },
  textColumn("site"),
  textColumn("band"),
  {
    ...textColumn("change"),
    show: (cell) => [element("span", { className: `change ${cell.change}` }, cell.change)],
  },
  channelColumn("old_", `${channelsWord} before`, "", "s"),
  channelColumn("", channelsWord, "old_", "strong"),
  numberColumn("old_cost", "cost before"),
  numberColumn("cost", "cost"),
  numberColumn("interfered_percent", "traffic interfered", "%"),
  ...faultColumns.filter(({ name }) => cells.some((cell) => cell[name] > 0)),
].filter(({ name }) => has(name));

// Names are in the order that people expect: Mic 2 before Mic 10.
const collator = new Intl.Collator(undefined, { numeric: true });

function chooseRows() {
  const [isWanted, isInBand, { sortedBy, descending }] = [
    hasInName(tableFinder.value),
    inBand(tableBand),
    tableState,
  ];
  const channel = tableChannel.value.trim();
  const matches = (cell) => isWanted(cell) && (!channel || numbers(cell.channels).includes(Number(channel)));
  const rows = cells.filter(
    (cell) => isInBand(cell) && !(onlyChanged?.checked && cell.change === "unchanged") && matches(cell),
  );
  const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
  if (sortedBy) rows.sort((a, b) => (descending ? -1 : 1) * compare(sortedBy.value(a), sortedBy.value(b)));
  Object.assign(tableState, { rows, page: 0 });
  showPage();
}

function showRows(first, most) {
  const [{ rows }, shown] = [tableState, tableState.rows.slice(first, first + most)];
  const field = (cell) => (column) =>
    element("td", { className: column.isNumber ? "number" : "" }, ...column.show(cell));
  planTable.tBodies[0].replaceChildren(
    ...shown.map((cell) => element("tr", {}, ...columns.map(field(cell)))),
  );
  const part =
    shown.length < rows.length ? `Rows ${rounded(first + 1)} to ${rounded(first + shown.length)} of ` : "";
  const filtered = rows.length < cells.length ? `, chosen from ${rounded(cells.length)}` : "";
  byId("table-rows").textContent = `${part}${counted(rows.length, "cell")}${filtered}.`;
}

function showPage() {
  const { rows, page } = tableState;
  showRows(page * PAGE_ROWS, PAGE_ROWS);
  Object.assign(byId("earlier-rows"), { hidden: rows.length <= PAGE_ROWS, disabled: page === 0 });
  Object.assign(byId("later-rows"), {
    hidden: rows.length <= PAGE_ROWS,
    disabled: (page + 1) * PAGE_ROWS >= rows.length,
  });
  planTable.parentElement.scrollTop = 0;
}

// Figures are sorted worst first at the first click.
function heading(column) {
  const sort = () => {
    tableState.descending =
      tableState.sortedBy === column ? !tableState.descending : Boolean(column.isNumber);
    tableState.sortedBy = column;
    for (const other of field.parentElement.children) other.removeAttribute("aria-sort");
    field.setAttribute("aria-sort", tableState.descending ? "descending" : "ascending");
    chooseRows();
  };
  const field = element(
    "th",
    { className: column.isNumber ? "number" : "", onclick: sort },
    element("button", { type: "button" }, column.heading),
  );
  return field;
}

planTable.tHead.append(element("tr", {}, ...columns.map(heading)));
for (const control of [tableFinder, tableChannel]) control.addEventListener("input", chooseRows);
for (const control of [tableBand, onlyChanged]) control?.addEventListener("change", chooseRows);
for (const [id, step] of [
  ["earlier-rows", -1],
  ["later-rows", 1],
]) {
  byId(id).addEventListener("click", () => {
    tableState.page += step;
    showPage();
  });
}
byId("print-table").addEventListener("click", () => {
  document.body.classList.add("table-only");
  window.print();
});
window.addEventListener("beforeprint", () => showRows(0, MOST_PRINTED_ROWS));
window.addEventListener("afterprint", () => {
  document.body.classList.remove("table-only");
  showPage();
});
showPage();
