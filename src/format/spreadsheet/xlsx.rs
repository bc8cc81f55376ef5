//! The parts of an `.xlsx` workbook: which is the sheet, and what else has to follow when its cells change.

use super::package::{Package, unsupported};
use super::xml::{damaged, descend, elements, spliced, tagged};
use super::{Edits, worksheet};
use crate::error::Result;

const CONTENT_TYPES: &str = "[Content_Types].xml";
/// What the schema has before a workbook's `calcPr`, from its sheets on.
const BEFORE_CALCULATION: [&str; 4] = ["sheets", "functionGroups", "externalReferences", "definedNames"];

/// A link from one part to another.
struct Link {
    id: String,
    /// The last word of its type.
    role: String,
    part: String,
}

/// Returns how many formulas have given way to values.
pub fn edit(package: &mut Package, sheet: &str, edits: &Edits) -> Result<usize> {
    let main = links(package, "")?.into_iter().find(|link| link.role == "officeDocument");
    let main = main.filter(|link| link.part.ends_with(".xml")).ok_or_else(unsupported)?.part;
    let (workbook, links) = (package.read(&main)?, links(package, &main)?);
    let sheets = elements(descend(&workbook, &["workbook", "sheets"])?.inner)?;
    let id =
        sheets.iter().find(|found| found.get("name").as_deref() == Some(sheet)).and_then(|own| own.get("id"));
    let own = links.iter().find(|link| Some(&link.id) == id.as_ref());
    let own = &own.ok_or_else(|| damaged("its sheet has no part"))?.part;

    let (edited, formulas) = worksheet::edit(&package.read(own)?, edits)?;
    package.replace(own, edited);
    if let Some(chain) = links.iter().find(|link| link.role == "calcChain" && formulas > 0) {
        drop_calculation_chain(package, &main, chain)?;
    }
    let mut sheets = links.iter().filter(|link| link.role == "worksheet");
    if sheets.any(|link| package.read(&link.part).is_ok_and(|sheet| has_formula(&sheet))) {
        package.replace(&main, recalculating(&workbook)?);
    }
    Ok(formulas)
}

fn has_formula(sheet: &str) -> bool {
    sheet.contains("</f>") || sheet.contains(":f>")
}

/// The folder of a part, with its slash, and the part that has its links.
fn folder_and_links(part: &str) -> (&str, String) {
    let folder = part.trim_end_matches(|letter| letter != '/');
    (folder, format!("{folder}_rels/{}.rels", &part[folder.len()..]))
}

/// Those of a part, or with an empty name those of the package.
fn links(package: &mut Package, part: &str) -> Result<Vec<Link>> {
    let (folder, list) = folder_and_links(part);
    let text = package.read(&list)?;
    let links = elements(descend(&text, &["Relationships"])?.inner)?.into_iter().filter_map(|link| {
        let target = link.get("Target")?;
        let part = target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), Into::into);
        Some(Link { id: link.get("Id")?, role: link.get("Type")?.rsplit('/').next()?.into(), part })
    });
    Ok(links.collect())
}

/// Excel takes a chain that lists a cell without a formula for damage, and makes a new one if there is none.
fn drop_calculation_chain(package: &mut Package, main: &str, chain: &Link) -> Result<()> {
    package.remove(&chain.part);
    let mentions = [
        (folder_and_links(main).1, "Relationships", "Id", chain.id.clone()),
        (CONTENT_TYPES.into(), "Types", "PartName", format!("/{}", chain.part)),
    ];
    for (part, list, key, value) in mentions {
        let text = package.read(&part)?;
        let entries = elements(descend(&text, &[list])?.inner)?;
        let gone = entries.iter().filter(|entry| entry.get(key).as_ref() == Some(&value));
        package.replace(&part, spliced(&text, gone.map(|entry| (entry.whole, String::new())).collect()));
    }
    Ok(())
}

/// The results that are stored with formulas may rest on the old channels, so a spreadsheet is told to work them out
/// when it opens the workbook.
fn recalculating(workbook: &str) -> Result<String> {
    const ON_LOAD: &str = " fullCalcOnLoad=\"1\"";
    let parts = elements(descend(workbook, &["workbook"])?.inner)?;
    let stated = parts.iter().find(|part| part.is("calcPr"));
    let amended = stated.map(|stated| (stated.whole, stated.rewritten(&["fullCalcOnLoad"], ON_LOAD, "")));
    let added = || {
        let last = parts.iter().rfind(|part| BEFORE_CALCULATION.iter().any(|name| part.is(name)))?;
        Some((last.after(), tagged(&format!("{}calcPr", last.prefix()), ON_LOAD, "")))
    };
    Ok(spliced(workbook, amended.or_else(added).into_iter().collect()))
}
