//! Hands a problem's files to the reader of their format.
//!
//! The format is told from the content, with the extension only as a hint, because benchmark files come under many
//! names and nearly every format shows itself in its first line.

use std::path::Path;

use encoding_rs::Encoding;

use super::benchmark::col::binary::BinaryGraph;
use super::benchmark::{cap, celar, col, ctr, fields, pci, rsi, scenario, statements};
use super::{Format, Loaded, ReadOptions, Reading, Source, native, table};
use crate::error::{Error, Result, option, option_as};
use crate::model::ProblemBuilder;

/// Reads a problem from a file or a folder.
pub fn read_problem(path: &Path, options: &ReadOptions) -> Result<Loaded> {
    let mut reading = Reading::new(options);
    let encoding = options.encoding.as_deref().map(native::encoding_named).transpose()?;
    let builder = if path.is_dir() {
        match options.format.map_or_else(|| Format::of_folder(path), Ok)? {
            Format::Celar => celar::read(path, &mut reading)?,
            Format::Native => native::read(&reading.open(&path.join(native::MANIFEST))?, path, &mut reading)?,
            other => return Err(Error::file(path, format!("is a folder, and a {other} problem is a file"))),
        }
    } else if table::is_workbook(path) {
        native::read_workbook(path, &mut reading)?
    } else {
        read_file(path, encoding, &mut reading)?
    };
    let mut loaded = reading.finish(builder).map_err(|error| error.at(path.display()))?;
    loaded.problem.dialect.encoding = encoding.or(loaded.problem.dialect.encoding);
    if loaded.problem.name.is_empty() {
        loaded.problem.name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    }
    Ok(loaded)
}

fn read_file(
    path: &Path,
    encoding: Option<&'static Encoding>,
    reading: &mut Reading,
) -> Result<ProblemBuilder> {
    let content = Source::content(path)?;
    if let Some(graph) = BinaryGraph::of(&content) {
        return graph.read(path, reading);
    }
    let source = Source::with_any_comments(path, &content, encoding)?;
    refuse_foreign_graph(path, &source, reading.options)?;
    let format = reading.options.format.map_or_else(|| Format::of_file(path, &source), Ok)?;
    if format == Format::Native {
        return read_source(&reading.decode(path, content)?, format, path, reading);
    }
    reading.files.push(path.into());
    read_source(&source, format, path, reading)
}

/// Reads a problem from the text of `path`. Its other files are looked for beside it.
fn read_source(
    source: &Source,
    format: Format,
    path: &Path,
    reading: &mut Reading,
) -> Result<ProblemBuilder> {
    if reading.options.single && format != Format::Col {
        return Err(source.error(format!("{} is for .col files only", option("single"))));
    }
    match format {
        Format::Scen => scenario::read(source, reading),
        Format::Ctr => ctr::read(source, reading),
        Format::Col => col::read(source, reading),
        Format::Cap => cap::read(source, reading),
        Format::Pci => pci::read(source, reading),
        Format::Rsi => rsi::read(source, reading),
        Format::Native => native::read(source, path.parent().unwrap_or(Path::new("")), reading),
        Format::Celar => celar::read(path, reading),
    }
}

/// These formats would pass for a list of edges, and give another graph.
fn refuse_foreign_graph(path: &Path, source: &Source, options: &ReadOptions) -> Result<()> {
    let is_bare =
        || options.format.is_none() && statements(source).next().is_some_and(|(_, words)| is_numbers(&words));
    let format = match &*extension(path) {
        _ if source.text.trim_start().starts_with("%%MatrixMarket") => "Matrix Market",
        "mtx" if is_bare() => "Matrix Market",
        "graph" | "metis" | "chaco" if is_bare() => "METIS",
        _ => return Ok(()),
    };
    Err(source.error(format!(
        "{format} files are not read: write the graph in DIMACS form, as `p edge V E` and `e u v`"
    )))
}

/// In lower case, and before any `.gz`.
fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).into()
}

const GRAPH_EXTENSIONS: [&str; 4] = ["wcol", "clq", "edges", "edgelist"];

impl Format {
    fn of_folder(folder: &Path) -> Result<Self> {
        if folder.join(native::MANIFEST).exists() {
            Ok(Self::Native)
        } else if celar::is_folder(folder) {
            Ok(Self::Celar)
        } else {
            Err(Error::file(
                folder,
                "this folder has neither a problem.toml nor CELAR's var, dom and ctr files",
            ))
        }
    }

    fn of_file(path: &Path, source: &Source) -> Result<Self> {
        let hint = Self::of_extension(path);
        let Some((_, first)) = source.rows().next() else { return Err(source.error("the file is empty")) };
        let statement = statements(source).next().map(|(_, words)| words).unwrap_or_default();
        let found = match (&first[..], &statement[..]) {
            _ if hint.is_none() && celar::is_part(path) => Some(Self::Celar),
            ([word, ..], _) if word.starts_with("FORMAT") || word.starts_with("GENERAL_INFORMATION") => {
                Some(Self::Scen)
            }
            ([word, ..], _) if pci::FIRST_KEYWORDS.contains(word) || rsi::OWN_KEYWORDS.contains(word) => {
                let has_roots = source.rows().any(|(_, words)| rsi::OWN_KEYWORDS.contains(&words[0]));
                Some(if has_roots { Self::Rsi } else { Self::Pci })
            }
            (_, [_, _, _, ">", ..]) if is_numbers(&statement[..2]) => Some(Self::Ctr),
            (_, ["p", _, _, _]) => Some(Self::Col),
            _ if hint.is_none_or(|hint| hint == Self::Cap) && cap::is_labelled(source) => Some(Self::Cap),
            (["c" | "p", ..], _) => Some(Self::Col),
            _ if hint.is_some() => hint,
            _ if first.iter().any(|word| word.contains('=') || word.starts_with('['))
                && !is_numbers(&first) =>
            {
                Some(Self::Native)
            }
            _ if is_numbers(&first) || first[0].starts_with('%') && is_numbers(&statement) => {
                return Self::of_numbers(source).ok_or_else(|| {
                    source.error(format!(
                        "these numbers could be edges, or demands and separations: give {} or {}",
                        option_as("format", "col"),
                        option_as("format", "cap")
                    ))
                });
            }
            _ => None,
        };
        found.ok_or_else(|| {
            source.error(format!(
                "this is no problem format that freqplan knows (for tables, name their TOML file; or give {})",
                option("format")
            ))
        })
    }

    fn of_extension(path: &Path) -> Option<Self> {
        let extension = extension(path);
        if GRAPH_EXTENSIONS.contains(&&*extension) { Some(Self::Col) } else { extension.parse().ok() }
    }

    /// Tells a matrix from a list of edges. Under `n` demands, a matrix has no more than `n` full rows.
    fn of_numbers(source: &Source) -> Option<Self> {
        let rows: Vec<Vec<&str>> = statements(source).map(|(_, words)| fields(&words)).collect();
        let width = rows.first().map_or(0, Vec::len);
        if !(2..=3).contains(&width) || rows.iter().any(|row| row.len() != width) {
            return Some(Self::Cap);
        }
        let mirrored = || {
            (0..width)
                .flat_map(|a| (0..a).map(move |b| (a, b)))
                .map(|(a, b)| [rows[a + 1][b], rows[b + 1][a]])
        };
        let could_be_matrix = rows.len() == width + 1
            && !rows[0].contains(&"0")
            && mirrored().all(|pair| pair[0] == pair[1] || pair.contains(&"0"));
        match (width, could_be_matrix) {
            (2, false) => Some(Self::Col),
            (3, true) => Some(Self::Cap),
            // The third number of an edge could be a separation or a weight.
            _ => None,
        }
    }
}

fn is_numbers(words: &[&str]) -> bool {
    let fields = fields(words);
    !fields.is_empty() && fields.iter().all(|field| field.parse::<u64>().is_ok())
}
