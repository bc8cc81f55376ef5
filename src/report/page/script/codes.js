// What the map says about the selected cell in a plan of codes. Sharing a code is no fault in itself: it is a collision
// between neighbours, a confusion between two neighbours of a third cell, and anywhere else a reuse.

// Whether the code of one cell is among those that another takes, which for PRACH roots are a run that wraps round.
const startsWithin = (cell, other) =>
  network.ring
    ? (cell.channel - other.channel + network.ring) % network.ring < other.roots
    : cell.channel === other.channel;

// As `sharing` is for channels.
function codeSharing(selected) {
  const isOwn = ({ a, b }) => (a === selected) !== (b === selected);
  const breaking = (isKind) =>
    new Set(clashes.filter((clash) => isOwn(clash) && isKind(clash.kind)).map((clash) => otherOf(clash, selected)));
  const [colliding, confused] = ["collision", "confusion"].map((wanted) => breaking((kind) => kind === wanted));
  const others = breaking((kind) => kind !== "collision" && kind !== "confusion");
  const own = pairs.filter(isOwn);
  const costly = own.filter(({ cost }) => cost > 0).sort((a, b) => b.cost - a.cost);
  const costs = new Map(costly.map((pair) => [otherOf(pair, selected), pair.cost]));
  const hasCode = (cell) =>
    cell !== selected &&
    cell.channel != null &&
    selected.channel != null &&
    cell.carrier === selected.carrier &&
    (startsWithin(cell, selected) || startsWithin(selected, cell));
  const reusing = cells.filter((cell) => hasCode(cell) && ![colliding, confused, others].some((set) => set.has(cell)));

  const key = [
    { label: "other cells", colour: "--absent" },
    { label: `reuses its ${network.code}`, colour: "--new", members: new Set(reusing) },
    { label: "modulo conflict", colour: "--adjacent", members: costs },
    { label: "breaks another rule with it", colour: "--broken", members: others },
    { label: "confusion", colour: "--retuned", members: confused },
    { label: "collision", colour: "--shared", members: colliding },
    { label: "selected", colour: "--selected", members: new Set([selected]) },
  ];
  const residues = byResidue.map(({ label, column }) => [label, selected[column]]);
  return {
    key,
    classOf: (cell) => key.findLastIndex(({ members }) => members?.has(cell) ?? true),
    pairs: own,
    rows: [
      [network.code, selected.channels || null],
      ...(network.ring ? [["Roots", selected.roots]] : []),
      ...residues,
      ["Collisions", colliding.size],
      ["Confusions", confused.size],
    ],
    lists: () => [
      { title: "Collides with", listed: [...colliding] },
      { title: "Is confused with", listed: [...confused] },
      { title: "Breaks another hard rule with", listed: [...others] },
      { title: "Modulo conflicts", listed: [...costs.keys()], costOf: (cell) => rounded(costs.get(cell)) },
      {
        title: `Reuse of its ${network.code}, which breaks no rule`,
        empty: "None on its carrier.",
        listed: nearestFirst(selected, reusing),
      },
    ],
  };
}
