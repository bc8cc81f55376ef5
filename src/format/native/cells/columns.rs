//! The columns of the table of cells.

use crate::format::table::Column;

pub const SITE: Column = Column::new("site", &["sitename", "siteid", "sitecode"]);
pub const DEMAND: Column = Column::new("demand", &DEMAND_ALIASES);
pub const X: Column = Column::new("x", &["easting"]);
pub const Y: Column = Column::new("y", &["northing"]);
pub const LON: Column = Column::new("lon", &["longitude", "long", "lng"]);
pub const LAT: Column = Column::new("lat", &["latitude"]);
pub const ALLOWED: Column =
    Column::new("allowed", &["allowedchannels", "allowedarfcn", "allowedarfcns", "allowedfrequencies"]);
pub const BLOCKED: Column = Column::new("blocked", &BLOCKED_ALIASES);
pub const CO_CELL: Column = Column::new("co_cell", &["cocellseparation"]);
pub const TRAFFIC: Column = Column::new("traffic", &[]);
/// Traffic by which the costs have been multiplied already.
pub const REPORTED_TRAFFIC: Column = Column::new("reported_traffic", &[]);
pub const BAND: Column = Column::detail("band", &["frequencyband", "freqband", "bandname"]);
pub const AZIMUTH: Column = Column::detail("azimuth", &["azimut", "azi", "bearing", "antennaazimuth"]);
pub const BEAMWIDTH: Column =
    Column::detail("beamwidth", &["horizontalbeamwidth", "hbeamwidth", "hbw", "antennabeamwidth"]);
pub const HEIGHT: Column = Column::detail("height", &["antennaheight", "antheight"]);
pub const INDOOR: Column = Column::detail("indoor", &["isindoor", "indooroutdoor"]);

/// These are only read where the problem has `[equipment]`, and strictly only under the objective `unserved`. Many a
/// table has them for another purpose.
pub const EQUIPMENT: Column = Column::new("equipment", &["equipmenttype", "model"]);
pub const PRIORITY: Column = Column::detail("priority", &["prio"]);
/// Only a problem of codes has this. It is the EARFCN for a PCI, and the BCCH for a BSIC.
pub const CARRIER: Column = Column::new(
    "carrier",
    &[
        "earfcn",
        "dlearfcn",
        "earfcndl",
        "nrarfcn",
        "ssbarfcn",
        "arfcndl",
        "bcch",
        "bccharfcn",
        "bcchno",
        "arfcn",
    ],
);

/// Only a problem of PCIs has this.
pub const TECHNOLOGY: Column = Column::detail("technology", &["tech", "rat", "system", "radiotechnology"]);
/// Only a problem of PRACH roots has these.
pub const ROOTS: Column =
    Column::new("roots", &["numroots", "nroots", "numberofroots", "rootcount", "noofroots"]);
pub const RADIUS: Column = Column::detail("radius", &["cellradius", "cellrange"]);
/// A list of cells. Further ones may be in columns of the same name with a number.
pub const NEIGHBOURS: Column = Column::new(
    "neighbours",
    &[
        "neighbors",
        "neighbourlist",
        "neighborlist",
        "neighbourcells",
        "neighborcells",
        "neighbourcelllist",
        "neighborcelllist",
        "adjacentcells",
        "ncells",
        "ncelllist",
        "nbrs",
        "nbrlist",
        "neighbour",
        "neighbor",
        "ncell",
        "nbr",
    ],
);
/// How a conversion keeps the knowledge that a cell's neighbours were estimated.
pub const ESTIMATED_NEIGHBOURS: Column = Column::new("estimated_neighbours", &[]);

/// All that any problem may have, but the cell's name.
pub const OPTIONAL: [Column; 16] = [
    SITE,
    DEMAND,
    X,
    Y,
    LON,
    LAT,
    ALLOWED,
    BLOCKED,
    CO_CELL,
    TRAFFIC,
    REPORTED_TRAFFIC,
    BAND,
    AZIMUTH,
    BEAMWIDTH,
    HEIGHT,
    INDOOR,
];

const BLOCKED_ALIASES: [&str; 12] = [
    "blockedchannels",
    "forbidden",
    "forbiddenchannels",
    "excludedchannels",
    "blockedarfcn",
    "blockedarfcns",
    "forbiddenarfcn",
    "forbiddenarfcns",
    "excludedarfcns",
    "blockedfrequencies",
    "forbiddenfrequencies",
    "excludedfrequencies",
];
const DEMAND_ALIASES: [&str; 19] = [
    "trx",
    "trxs",
    "trxcount",
    "numtrx",
    "transmitters",
    "numtrxs",
    "ntrx",
    "nbtrx",
    "nooftrx",
    "nooftrxs",
    "numberoftrx",
    "numberoftrxs",
    "numberoftransmitters",
    "numberofcarriers",
    "requiredtrx",
    "requiredtrxs",
    "numberofrequiredtrxs",
    "trxnum",
    "trxdemand",
];
