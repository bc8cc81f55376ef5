//! A table as Markdown or HTML.

use maud::{Markup, html};

use super::Sheet;

/// A field of more letters than this may wrap.
const PROSE: usize = 32;

impl Sheet {
    pub fn markdown(&self) -> String {
        let mut lines = self.lines(markdown_text);
        lines.insert(
            1,
            (0..self.header.len())
                .map(|column| if self.is_numeric(column) { "--:" } else { "---" }.into())
                .collect(),
        );
        lines.iter().map(|line| format!("| {} |\n", line.join(" | "))).collect()
    }

    pub fn html(&self) -> Markup {
        let numeric: Vec<bool> = (0..self.header.len()).map(|column| self.is_numeric(column)).collect();
        html! {
            div.scroll { table {
                thead { tr { @for (heading, numeric) in self.headings().zip(&numeric) { th.number[*numeric] { (heading) } } } }
                tbody { @for row in &self.rows {
                    tr { @for (field, numeric) in row.iter().zip(&numeric) { td.number[*numeric].prose[field.as_str().len() > PROSE] { (field.as_str()) } } }
                } }
            } }
        }
    }
}

pub fn markdown_text(text: &str) -> String {
    let escape = |letter: char| match letter {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '$' | '~' => format!("\\{letter}"),
        _ if letter.is_control() => " ".into(),
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}
