//! A report in the format that its file's name asks for.

use std::path::Path;

use super::geometry::is_on_the_globe;
use super::gis::geojson;
use super::kml::kml;
use super::page::{Origin, plan_page};
use super::review::Review;
use crate::error::{Error, Result, quoted};
use crate::format::output::check_extension;
use crate::model::{Plan, Problem, is_on_earth};

#[derive(Clone, Copy, PartialEq)]
pub enum ReportFormat {
    Html,
    Kml,
    GeoJson,
}

impl ReportFormat {
    /// Refuses a format that the problem cannot be shown in.
    pub fn of(path: &Path, problem: &Problem) -> Result<Self> {
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("kml") => Self::Kml,
            Some("geojson") => Self::GeoJson,
            _ => {
                return check_extension(path, "a web page", &["html", "htm", "kml", "geojson"])
                    .map(|()| Self::Html);
            }
        };
        if is_on_the_globe(problem) {
            return Ok(format);
        }
        let off_earth = problem.cells.iter().find(|cell| cell.geographic.is_some_and(|at| !is_on_earth(at)));
        let cause = match off_earth {
            Some(cell) => format!("those of cell {} are no degrees", quoted(&cell.name)),
            None if problem.cells.iter().any(|cell| cell.location.is_some()) => {
                "the cells have only x and y".into()
            }
            None => "the cells have no coordinates".into(),
        };
        let remedy =
            "give the table of cells the columns \"lat\" and \"lon\" in degrees, or write an .html report";
        Err(Error::file(path, format!("KML and GeoJSON need latitude and longitude, and {cause}: {remedy}")))
    }

    /// `old` is the plan to show the changes from, and `run` the search that found this one.
    pub fn text(self, problem: &Problem, plan: &Plan, old: Option<&Plan>, run: Option<Origin>) -> String {
        let review = Review::new(problem, plan, old);
        match self {
            Self::Html => plan_page(&review, run),
            Self::Kml => kml(&review),
            Self::GeoJson => geojson(&review),
        }
    }

    /// A warning about the cells that the format cannot draw.
    pub fn omissions(self, problem: &Problem) -> Option<String> {
        let is_adrift = |site: &Vec<_>| site.iter().all(|&cell| problem.cell(cell).geographic.is_none());
        let adrift: Vec<_> = problem.sites().into_iter().filter(is_adrift).flatten().collect();
        let first = quoted(&problem.cell(*adrift.first().filter(|_| self != Self::Html)?).name);
        Some(match adrift.len() - 1 {
            0 => format!("cell {first} has no latitude and longitude, so it has attributes and no shape"),
            more => format!(
                "cell {first} and {more} more have no latitude and longitude, so they have attributes and no shape"
            ),
        })
    }
}
