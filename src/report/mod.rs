//! Audits, diffs, plots, HTML, KML and GeoJSON.

mod audit;
mod audit_output;
mod bound;
pub mod chart;
mod codes;
mod diff;
pub mod figures;
mod file;
mod findings;
mod geometry;
mod gis;
pub mod html;
mod kml;
mod page;
mod results;
mod retunes;
mod review;
mod sheet;
mod sweep;
mod traffic;
mod unserved;

pub use self::audit::Audit;
pub use self::bound::BoundSummary;
pub use self::diff::Diff;
pub use self::file::ReportFormat;
pub use self::findings::{BrokenRule, Findings};
pub use self::page::Origin;
pub use self::results::Results;
pub use self::retunes::{ChannelOption, Explanation, Retune, WorkOrder};
pub use self::sheet::{Column, Field, Sheet, markdown_text};
pub use self::sweep::{SweepReport, SweepRow};
pub use self::unserved::unserved_sheet;
