// Names and channels on the map, as far as there is room for them.

// With more cells in view than the first, there are no labels. With no more than the second, they need no zoom.
const [MOST_LABELLED, ALWAYS_LABELLED] = [600, 60];
// The radius from which a mast has the name of its site, and from which its cells may have their own.
const [SITE_LABEL_RADIUS, CELL_LABEL_RADIUS] = [18, 60];
const LINE_HEIGHT = 13;
// A site's name fits between sectors that leave this many degrees to either side.
const OPEN_ANGLE = 20;
// In a sector narrower than this, text runs along the bearing.
const THIN_ANGLE = 40;

class Labels {
  // `classes` are those that the cells are coloured by.
  constructor(painter, classes) {
    Object.assign(this, { painter, view: painter.view, classes, boxes: [], written: [] });
  }

  // Returns the texts that were drawn.
  draw(cells) {
    if (cells.length > (this.view.zoom > 1 ? MOST_LABELLED : ALWAYS_LABELLED)) return [];
    const masts = new Map(cells.map((cell) => [cell.mast, []]));
    cells.forEach((cell) => masts.get(cell.mast).push(cell));
    masts.forEach((mast) => this.writeChannels(mast));
    masts.forEach((mast) => (this.hasRoomForNames(mast) ? this.nameCells(mast) : this.nameSite(mast)));
    return this.written;
  }

  width(text) {
    return this.painter.pen.measureText(text).width;
  }

  // Takes the first of `places` where the text covers no other.
  write(text, places, align = "center") {
    const width = this.width(text) + 2;
    for (const [x, y] of places) {
      const left = x - width * { left: 0, center: 0.5, right: 1 }[align];
      const isClear = (box) =>
        Math.abs(box.y - y) >= LINE_HEIGHT - 1 || box.left > left + width || box.left + box.width < left;
      if (
        left < 0 ||
        left + width > this.view.width ||
        y < 0 ||
        y > this.view.height ||
        !this.boxes.every(isClear)
      )
        continue;
      this.boxes.push({ left, y, width });
      this.written.push(text);
      return this.painter.text(text, [x, y], align);
    }
  }

  // The sectors of a mast get their channels together, or not at all.
  writeChannels(mast) {
    const { view, painter } = this;
    const channelOf = this.classes.channelOf ?? ((cell) => cell.channel);
    const tuned = mast
      .filter((cell) => channelOf(cell) != null)
      .map((cell) => {
        const text = written(channelOf(cell));
        return { cell, text, width: this.width(text) };
      });
    for (const { cell, text, width } of tuned.filter(({ cell }) => isLink(cell))) {
      if (view.scale * Math.hypot(cell.middle_x - cell.x, cell.middle_y - cell.y) > 1.2 * width)
        this.write(text, [view.anchor(cell)]);
    }

    const sectors = tuned.filter(({ cell }) => !isLink(cell));
    const isThin = sectors.some(({ cell }) => cell.width < THIN_ANGLE);
    const fits = ({ cell, width }) => {
      const [inner, outer] = view.ring(cell);
      const [depth, arc] = [
        cell.width < 360 ? outer - inner : 2 * outer,
        (radians(cell.width) * (inner + 2 * outer)) / 3,
      ];
      return depth > Math.max(width + 2, LINE_HEIGHT) && arc > Math.max(isThin ? 0 : width, LINE_HEIGHT);
    };
    if (!sectors.every(fits)) return;
    for (const { cell, text } of sectors) {
      const ground = this.classes.key[this.classes.classOf(cell)].colour;
      painter.textOn(ground, text, view.anchor(cell), isThin ? radians((cell.bearing % 180) - 90) : 0);
      this.written.push(text);
    }
  }

  // A name must not stray so far that it seems to be another mast's.
  hasRoomForNames(mast) {
    const [radius, room] = [
      this.view.radius(mast[0]),
      mastCount > 1 ? mast[0].radius * this.view.scale : Infinity,
    ];
    return (
      radius >= CELL_LABEL_RADIUS &&
      mast.every((cell) => !isLink(cell) && radius + this.width(cell.cell) / 2 < room)
    );
  }

  // Names that share a bearing are stacked in the order of their rings.
  nameCells(mast) {
    const reach = this.reach(mast);
    for (const cell of [...mast].sort((a, b) => a.outer - b.outer)) {
      const [x, y] = this.view.along(cell, cell.bearing, reach + 9);
      const [right, up] = [Math.sin(radians(cell.bearing)), Math.cos(radians(cell.bearing))];
      const lines = [0, 1, 2, 3].map((line) => [x, y + line * (up > 0 ? -LINE_HEIGHT : LINE_HEIGHT)]);
      this.write(cell.cell, lines, right > 0.1 ? "left" : right < -0.1 ? "right" : "center");
    }
  }

  // Always below its mast, so that it is clear whose it is, and closer where the sectors leave a gap.
  nameSite(mast) {
    const [first, reach] = [mast[0], this.reach(mast)];
    if (this.view.radius(first) < SITE_LABEL_RADIUS / (isLink(first) ? 2 : 1)) return;
    const isOpen = mast.every(
      (cell) => isLink(cell) || turn(cell.bearing, 180) - cell.width / 2 > OPEN_ANGLE,
    );
    this.write(first.site ?? first.cell, [
      this.view.along(first, 180, Math.max(16, isOpen ? 0.9 * reach : reach + 8)),
    ]);
  }

  // How far a mast's sectors reach.
  reach(mast) {
    return mast.reduce((most, cell) => (isLink(cell) ? most : Math.max(most, this.view.ring(cell)[1])), 0);
  }
}
