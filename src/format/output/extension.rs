//! Keeps a file from holding something other than its name says.

use std::path::Path;

use crate::error::{Error, Result};

/// The endings from which people and programs expect a certain format. Others, such as `.txt` or `.out`, promise none.
const WELL_KNOWN: &str = "7z ass bmp bz2 csv db dbf doc docx feather geojson gif gpkg gpx gz htm html jpeg jpg json jsonl \
    kml kmz md mif numbers ods odt parquet pdf png ppt pptx rtf scen shp sqlite svg tab tar tex tgz tif tiff toml tsv xls \
    xlsb xlsm xlsx xml xz yaml yml zip zst";

/// Refuses a name that promises another format than those with the `allowed` endings. `content` says what it will hold.
pub fn check_extension(path: &Path, content: &str, allowed: &[&str]) -> Result<()> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if allowed.contains(&&*ending) || !WELL_KNOWN.split(' ').any(|known| known == ending) {
        return Ok(());
    }
    let remedy = match allowed {
        [] => format!("give it a name without .{ending}"),
        _ => format!("end its name in .{}", allowed.join(" or .")),
    };
    Err(Error::file(
        path,
        format!("would be {content}, and not the .{ending} file that its name says: {remedy}"),
    ))
}

pub fn check_csv_name(path: &Path) -> Result<()> {
    check_extension(path, "CSV text", &["csv"])
}
