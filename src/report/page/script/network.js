// The page's data, and what all parts of the script share.
// Text from the problem reaches the page as text nodes alone, and never as markup.
"use strict";

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== null));
  return made;
}

// An object for each row, with the fields of all the sheets. Copies of one blank share their layout, which makes them
// several times quicker than objects that grow a field at a time.
function records(...sheets) {
  const blank = Object.fromEntries(sheets.flatMap(({ header }) => header.map((heading) => [heading, null])));
  return sheets[0].rows.map((_, index) => {
    const record = { ...blank };
    for (const { header, rows } of sheets)
      header.forEach((heading, column) => (record[heading] = rows[index][column]));
    return record;
  });
}

const network = JSON.parse(byId("network").textContent);
const cells = records(network.cells, network.symbols);
const [pairs, clashes] = [network.pairs, network.clashes].map((sheet) =>
  records(sheet).map((pair) => ({ ...pair, a: cells[pair.a], b: cells[pair.b] })),
);
const channels = records(network.channels);
// What a transmitter is given, and what a cell is: a channel and channels, or a PCI and a PCI.
const [channelWord, channelsWord] = [network.code ?? "channel", network.code ?? "channels"];
const written = (channel) => String(channel).padStart(network.digits, "0");
const channelRanks = new Map(channels.map(({ channel }, rank) => [channel, rank]));

// A column that no cell has anything for is not there.
const has = (column) => network.cells.header.includes(column);
const isLink = (cell) => cell.partner != null;
const numbers = (list) => (list ? list.split(" ").map(Number) : []);
const inBand = (filter) => {
  const [isAll, band] = [filter.selectedIndex === 0, filter.value];
  return (cell) => isAll || (cell.band ?? "") === band;
};

const wholeFormat = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const smallFormat = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const rounded = (value) => (value >= 1000 ? wholeFormat : smallFormat).format(value);
const counted = (count, thing) => `${rounded(count)} ${thing}${count === 1 ? "" : "s"}`;

function lengthText(length) {
  if (!network.inMetres) return rounded(length);
  return length >= 1000 ? `${rounded(length / 1000)} km` : `${rounded(length)} m`;
}

// The largest number up to `most` that is a power of ten, or one of `factors` times such a power.
function roundBelow(most, factors) {
  const power = 10 ** Math.floor(Math.log10(most));
  return (factors.findLast((factor) => factor * power <= most) ?? 1) * power;
}
