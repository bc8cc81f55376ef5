// Finds cells on the map by any part of their name, or of their site's.

const [finder, nextFound] = ["finder", "next-found"].map(byId);
const search = { found: [], place: 0 };

function hasInName(text) {
  const wanted = text.trim().toLowerCase();
  return (cell) => `${cell.cell}\n${cell.site ?? ""}`.toLowerCase().includes(wanted);
}

function showFound(place, isTyped) {
  const { found } = Object.assign(search, { place });
  const cell = found[place] ?? null;
  Object.assign(nextFound, { hidden: found.length < 2, textContent: `${place + 1} of ${rounded(found.length)} ›` });
  if (cell) view.closeIn(cell);
  select(cell, null, isTyped);
}

// A whole name comes before a part of one, and a cell's name before a site's.
finder.addEventListener("input", () => {
  const wanted = finder.value.trim().toLowerCase();
  const rank = ({ cell, site }) => {
    const name = cell.toLowerCase();
    return [name === wanted, site?.toLowerCase() === wanted, name.includes(wanted), true].indexOf(true);
  };
  search.found = wanted ? cells.filter(hasInName(wanted)).sort((a, b) => rank(a) - rank(b)) : [];
  finder.ariaInvalid = String(wanted !== "" && !search.found.length);
  showFound(0, true);
});

const showNextFound = () => showFound((search.place + 1) % (search.found.length || 1), false);
nextFound.addEventListener("click", showNextFound);
finder.addEventListener("keydown", (event) => event.key === "Enter" && showNextFound());
