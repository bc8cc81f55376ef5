//! Writes any problem in the native format.

mod cells;
mod relations;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::MANIFEST;
use crate::error::{Error, Result, option};
use crate::format::keys::key_text;
use crate::format::output::{Comment, write_sealed};
use crate::format::table::Writer;
use crate::format::{channels, make_folder, same_file};
use crate::guard::memory;
use crate::model::{ChannelSet, CodeKind, Codes, Distance, Equipment, Hold, Preamble, Problem};

/// About as many bytes as the numbers and commas of a row take.
const NUMBERS_IN_ROW: u64 = 24;

/// Writes the folder `out`, or if it ends in `.toml`, that file with its tables beside it.
/// Nothing is written if that would replace one of `sources`. Only what was written for the same `purpose` is
/// replaced without being kept. Returns the TOML file, and what there is to warn of.
pub fn write_native(
    problem: &Problem,
    out: &Path,
    sources: &[PathBuf],
    purpose: &str,
) -> Result<(PathBuf, Vec<String>)> {
    let (manifest_path, prefix) = match out.extension() {
        Some(extension) if extension == "toml" => {
            (out.into(), format!("{}-", out.file_stem().unwrap_or_default().display()))
        }
        _ => (out.join(MANIFEST), String::new()),
    };
    let folder = manifest_path.parent().unwrap_or(Path::new(""));
    let rows = problem.cells.len() + problem.relations.len() + problem.triples.len() + problem.presets.len();
    let name = problem.cells.iter().map(|cell| cell.name.len()).sum::<usize>() / problem.cells.len().max(1);
    // A row has two names and some numbers, and the text doubles as it grows.
    let bytes = 2 * rows as u64 * (2 * name as u64 + NUMBERS_IN_ROW);
    memory::check(bytes, "writing the tables", "allow the process more")?;
    let tables = [
        ("cells", Some(cells::text(problem))),
        ("relations", Some(relations::text(problem))),
        ("triples", (!problem.triples.is_empty()).then(|| triples(problem))),
        ("initial", (!problem.presets.is_empty()).then(|| initial(problem))),
    ];
    let (mut files, mut names) = (Vec::new(), String::new());
    for (table, text) in tables.into_iter().filter_map(|(table, text)| Some((table, text?))) {
        let name = format!("{prefix}{table}.csv");
        let _ = writeln!(names, "{table} = {}", toml::Value::from(&*name));
        files.push((folder.join(name), text));
    }
    files.push((manifest_path.clone(), manifest(problem, &names)));

    if let Some((path, _)) =
        files.iter().find(|(path, _)| sources.iter().any(|source| same_file(path, source)))
    {
        return Err(Error::file(
            path,
            format!("is part of the problem that was read: set {} to another place", option("out")),
        ));
    }
    make_folder(folder)?;
    Ok((manifest_path, write_sealed(&files, purpose, Comment::HASH)?))
}

fn list(problem: &Problem, set: &ChannelSet) -> String {
    channels::selection_text(set, &problem.spectrum)
}

fn manifest(problem: &Problem, tables: &str) -> String {
    let spectrum = problem.spectrum.listed.as_ref().map_or("1-".into(), |listed| {
        channels::text(listed, problem.spectrum.step, problem.spectrum.numbering)
    });
    let mut lines = vec![
        format!("name = {}", toml::Value::from(&*problem.name)),
        format!("objective = \"{}\"", problem.objective),
        format!("channels = \"{spectrum}\""),
    ];
    lines.extend(problem.codes.map(|codes| format!("assign = {:?}", codes.kind.name())));
    let (step, one) = (problem.spectrum.step, Distance::whole(1));
    let implied = super::spectrum::inferred_step(problem, problem.objective);
    let is_open = step != one || implied != one || super::spectrum::is_step_open(problem);
    lines.extend((problem.codes.is_none() && is_open).then(|| format!("step = {step}")));
    let numbering = problem.spectrum.numbering.wraps().then_some("arfcn");
    let numbering = numbering.or(super::spectrum::may_wrap(problem).then_some("plain"));
    lines.extend(numbering.map(|numbering| format!("numbering = {numbering:?}")));
    for (key, pool) in ["bcch_channels", "tch_channels"].into_iter().zip(&problem.pools) {
        lines.extend(pool.as_ref().map(|pool| format!("{key} = \"{}\"", list(problem, pool))));
    }
    lines.extend(problem.estimated.then(|| {
        "estimated = true    # some interference follows from the antennas' geometry, and was not measured".into()
    }));
    lines.push(tables.into());
    if !problem.bands.is_empty() {
        let line = |(name, channels): &(String, ChannelSet)| {
            format!("{} = \"{}\"\n", key_text(name), list(problem, channels))
        };
        lines.push(format!("[bands]\n{}", problem.bands.iter().map(line).collect::<String>()));
    }
    lines.extend(codes_table(problem));
    lines.push("[separation]".into());
    lines.extend((problem.co_cell != Distance::LEAST).then(|| format!("co_cell = {}", problem.co_cell)));
    let [bb, bt, tb, tt] = problem.handover;
    lines.extend([format!("co_site = {}", problem.co_site), format!("handover = [{bb}, {bt}, {tb}, {tt}]")]);
    lines.extend(problem.intermodulation.map(|rule| {
        let within = if rule.within_site { "site" } else { "all" };
        format!(
            "\n[intermodulation]\nmargin = {}\nwithin = \"{within}\"\nthree_signal = {}",
            rule.margin, rule.three_signal
        )
    }));
    let margin = problem.intermodulation.and_then(|rule| rule.three_signal_margin);
    lines.extend(margin.map(|margin| format!("three_signal_margin = {margin}")));
    let margin =
        problem.intermodulation.map(|rule| rule.fifth_order_margin).filter(|&margin| margin > Distance::ZERO);
    lines.extend(margin.map(|margin| format!("fifth_order_margin = {margin}")));
    lines.extend(problem.equipment.iter().map(equipment_table));
    lines.join("\n") + "\n"
}

/// Its tuning range is in the lists of its cells.
fn equipment_table(own: &Equipment) -> String {
    let keys = [
        ("spacing", Some(own.spacing)),
        ("margin", own.margin),
        ("three_signal_margin", own.three_signal_margin),
        ("fifth_order_margin", own.fifth_order_margin),
    ];
    let lines = keys.into_iter().filter_map(|(key, value)| Some(format!("\n{key} = {}", value?)));
    let lines = lines.chain(own.causes_no_products.then(|| "\ncauses_products = false".into()));
    format!("\n[equipment.{}]{}", key_text(&own.name), lines.collect::<String>())
}

/// A problem of channels has one only for the BSICs in its tables. The NCCs of a live plan follow from `initial`.
fn codes_table(problem: &Problem) -> Option<String> {
    let Codes { kind, site_modulo, site_group, live_nccs: _, reuse_distance, counts_shuffles } =
        problem.codes.unwrap_or(Codes::new(CodeKind::Bsic));
    let lines = [
        site_modulo.map(|modulus| format!("site_modulo = {modulus}\n")),
        site_group.then(|| "site_group = true\n".into()),
        problem.dialect.nccs.map(|nccs| format!("ncc = \"{nccs}\"\n")),
        problem.dialect.has_decimal_bsics.then(|| "notation = \"decimal\"\n".into()),
        (kind == CodeKind::Rsi(Preamble::Short)).then(|| "preamble = \"short\"\n".into()),
        reuse_distance.map(|metres| format!("reuse_distance = {metres}\n")),
        counts_shuffles.then(|| "shuffles = true\n".into()),
    ];
    let lines: String = lines.into_iter().flatten().collect();
    (!lines.is_empty()).then(|| format!("[codes]\n{lines}"))
}

fn triples(problem: &Problem) -> String {
    let mut writer = Writer::new(&["a", "b", "c", "separation", "penalty"]);
    for triple in &problem.triples {
        let writer =
            triple.cells.iter().fold(&mut writer, |writer, &cell| writer.text(&problem.cell(cell).name));
        writer.number(triple.separation).optional(triple.penalty).end_row();
    }
    writer.finish()
}

fn initial(problem: &Problem) -> String {
    let mut writer = Writer::new(&["cell", "trx", "channel", "fixed", "move_cost"]);
    for preset in &problem.presets {
        let (cell, index) = problem.locate(preset.trx);
        let move_cost = if let Hold::MoveCost(cost) = preset.hold { Some(cost) } else { None };
        writer.text(&problem.cell(cell).name).number(index).number(problem.channel_text(preset.channel));
        writer.optional((preset.hold == Hold::Fixed).then_some(1)).optional(move_cost).end_row();
    }
    writer.finish()
}
