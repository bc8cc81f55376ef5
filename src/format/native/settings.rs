//! The sheet of a workbook that stands for the TOML file.

use crate::error::Result;
use crate::format::Source;

/// Turns a sheet of keys and values into TOML, line for line.
pub fn as_toml(sheet: &Source) -> Result<Source> {
    let mut lines = Vec::new();
    for (number, line) in (1..).zip(sheet.text.lines()) {
        let setting = setting(line);
        let fault = sheet.sheet.as_ref().and_then(|cells| cells.faults(number).next());
        if let (Some(_), Some((_, fault))) = (&setting, fault) {
            return Err(sheet.error_on(number, fault));
        }
        lines.push(setting.unwrap_or_default());
    }
    Ok(Source::new(sheet.name.clone(), lines.join("\n")))
}

/// `None` for a title, a header or a comment.
fn setting(line: &str) -> Option<String> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
    let record = reader.records().flatten().next()?;
    let fields: Vec<&str> = record.iter().map(str::trim).filter(|field| !field.is_empty()).collect();
    let (key, values) =
        fields.split_first().filter(|(key, values)| !key.starts_with('#') && !values.is_empty())?;
    let key = key.to_lowercase().replace([' ', '-'], "_");
    let table = match key.as_str() {
        "key" | "setting" => return None,
        "co_cell" | "co_site" | "handover" => "separation.",
        "margin" | "within" | "three_signal" | "three_signal_margin" | "fifth_order_margin" => {
            "intermodulation."
        }
        "interference" | "neighbours" => "estimate.",
        "site_modulo" | "site_group" | "ncc" | "notation" | "preamble" | "reuse_distance" | "shuffles" => {
            "codes."
        }
        _ => "",
    };
    if key == "ignore" || values.len() > 1 && (key == "relations" || key.starts_with("columns.")) {
        return Some(format!("{key} = {}", toml::Value::from(values.to_vec())));
    }
    Some(match values.join(", ") {
        flag if flag.eq_ignore_ascii_case("true") || flag.eq_ignore_ascii_case("false") => {
            format!("{table}{key} = {}", flag.to_lowercase())
        }
        value => format!("{table}{key} = {}", toml::Value::String(value)),
    })
}
