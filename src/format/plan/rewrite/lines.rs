//! A table cut into fields that join up again to exactly its text, which a CSV reader does not promise.

use crate::format::table::{Writer, clean, roughly};

/// One record, with its quotes and padding.
#[derive(Clone)]
pub struct Line {
    /// The line of the file that it starts on, as the reader counts them.
    pub number: usize,
    fields: Vec<String>,
    separator: char,
    /// Its line end, and those of any blank lines after it.
    end: String,
    /// New lines that follow it.
    pub added: Vec<Line>,
}

pub fn split(text: &str, separator: char) -> Vec<Line> {
    let (mut lines, mut line, mut rest) = (Vec::new(), Line::new(separator), text);
    let (mut number, mut start) = (1, text);
    loop {
        let quoted = quoted_length(rest);
        let length = rest[quoted..].find([separator, '\r', '\n']).map_or(rest.len(), |end| quoted + end);
        line.fields.push(rest[..length].into());
        rest = &rest[length..];
        if let Some(more) = rest.strip_prefix(separator) {
            rest = more;
            continue;
        }
        let more = rest.trim_start_matches(['\r', '\n']);
        line.end = rest[..rest.len() - more.len()].into();
        line.number = number;
        number += line_ends(&start[..start.len() - more.len()]);
        lines.push(std::mem::replace(&mut line, Line::new(separator)));
        if more.is_empty() {
            return lines;
        }
        (start, rest) = (more, more);
    }
}

/// One line end is `\n` with up to two `\r` before it, or else `\r`.
fn line_ends(text: &str) -> usize {
    text.matches(['\r', '\n']).count() - text.matches("\r\n").count() - text.matches("\r\r\n").count()
}

/// The length of the quoted part that `text` starts with. A doubled quote ends one part and starts the next.
fn quoted_length(text: &str) -> usize {
    let mut length = 0;
    while let Some(inside) = text[length..].strip_prefix('"') {
        length = inside.find('"').map_or(text.len(), |close| length + close + 2);
    }
    length
}

pub fn join(lines: &[Line], line_end: &str) -> String {
    let mut text = String::new();
    for line in lines {
        let fields = |line: &Line| line.fields.join(&line.separator.to_string());
        text += &fields(line);
        line.added.iter().for_each(|added| text.extend([line_end, &fields(added)]));
        text += &line.end;
    }
    text
}

impl Line {
    pub fn new(separator: char) -> Self {
        Self { number: 0, fields: Vec::new(), separator, end: String::new(), added: Vec::new() }
    }

    pub fn separator(&self) -> char {
        self.separator
    }

    pub fn width(&self) -> usize {
        self.fields.len()
    }

    /// Without the blank fields at its end.
    pub fn filled_width(&self) -> usize {
        (0..self.width()).rfind(|&place| !self.text(place).trim().is_empty()).map_or(0, |last| last + 1)
    }

    /// A field without its quotes.
    pub fn text(&self, place: usize) -> String {
        let field = self.fields.get(place).map_or("", |field| field);
        let inside = field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.map_or(field.into(), |inside| inside.replace("\"\"", "\""))
    }

    pub fn widen(&mut self, width: usize) {
        self.fields.resize(width.max(self.fields.len()), String::new());
    }

    /// Whether a field is read as `text`, quotes and spaces aside.
    pub fn says(&self, place: usize, text: &str) -> bool {
        let is_kept = |letter: &char| !letter.is_whitespace() && !matches!(letter, '"' | '\'');
        let field = clean(self.fields.get(place).map_or("", |field| field));
        field.chars().filter(is_kept).eq(text.chars().filter(is_kept))
    }

    /// A field of channels, without the padding, quotes and brackets around them.
    pub fn value(&self, place: usize) -> &str {
        self.fields.get(place).map_or("", |field| field.trim_matches(is_wrapping))
    }

    /// Replaces [`Self::value`].
    pub fn set_value(&mut self, place: usize, value: &str) {
        self.widen(place + 1);
        let (field, old) = (&self.fields[place], self.value(place));
        let start = match old.is_empty() {
            true => field.rfind('[').or(field.find('"')).map_or(field.len(), |at| at + 1),
            false => field.len() - field.trim_start_matches(is_wrapping).len(),
        };
        let new = [&field[..start], value, &field[start + old.len()..]].concat();
        self.fields[place] = match new.contains(self.separator) && !new.starts_with('"') {
            true => format!("\"{}\"", new.trim().trim_start_matches('=').trim_matches('"')),
            false => new,
        };
    }

    /// The same for a whole number or none, unless the field says that already.
    pub fn set_number(&mut self, place: usize, number: Option<i64>) {
        if number.is_none() || roughly(self.value(place)) != number.map(|number| number as f64) {
            self.set_value(place, &number.map(|number| number.to_string()).unwrap_or_default());
        }
    }

    /// Writes a name or a heading, which has to stay text in a spreadsheet.
    pub fn set_text(&mut self, place: usize, text: &str) {
        self.widen(place + 1);
        let field = Writer::new(&[text]).finish().trim_end_matches(['\r', '\n']).to_string();
        let needs_quotes = field.contains(self.separator) && !field.starts_with('"');
        self.fields[place] = if needs_quotes { format!("\"{field}\"") } else { field };
    }
}

fn is_wrapping(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '"' | '=' | '[' | ']')
}
