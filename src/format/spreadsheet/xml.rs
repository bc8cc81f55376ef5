//! XML that is changed in a few places, and stays letter for letter in all others.

use std::fmt::{Display, Write};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result};
use crate::sorting::Sorting;

pub struct Element<'a> {
    tag: BytesStart<'a>,
    /// With its tags, and without them. Both are slices of the document.
    pub whole: &'a str,
    pub inner: &'a str,
}

pub fn damaged(cause: impl Display) -> Error {
    Error::input(format!("it is damaged ({cause})"))
}

/// The outermost elements of `xml`.
pub fn elements(xml: &str) -> Result<Vec<Element<'_>>> {
    let xml = xml.trim_start_matches('\u{feff}');
    let (mut reader, mut elements) = (Reader::from_str(xml), Vec::new());
    loop {
        let start = reader.buffer_position() as usize;
        let (tag, inner) = match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                let span = reader.read_to_end(tag.name()).map_err(damaged)?;
                (tag, span.start as usize..span.end as usize)
            }
            Event::Empty(tag) => (tag, start..start),
            Event::Eof => return Ok(elements),
            _ => continue,
        };
        elements.push(Element {
            tag,
            whole: &xml[start..reader.buffer_position() as usize],
            inner: &xml[inner],
        });
    }
}

/// The element that some names lead to, each within the one before.
pub fn descend<'a>(xml: &'a str, path: &[&str]) -> Result<Element<'a>> {
    let (name, parents) = path.split_last().expect("a path has a name");
    let within = if parents.is_empty() { xml } else { descend(xml, parents)?.inner };
    let found = elements(within)?.into_iter().find(|element| element.is(name));
    found.ok_or_else(|| damaged(format_args!("there is no <{name}>")))
}

impl<'a> Element<'a> {
    /// Whether it has this name, under any prefix.
    pub fn is(&self, name: &str) -> bool {
        self.tag.local_name().into_inner() == name
    }

    /// The prefix of its name with the colon, or nothing.
    pub fn prefix(&self) -> &str {
        self.tag.name().0.trim_end_matches(|letter| letter != ':')
    }

    /// The value of the attribute with this name, under any prefix.
    pub fn get(&self, name: &str) -> Option<String> {
        let found =
            self.tag.attributes().flatten().find(|found| found.key.local_name().into_inner() == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok().map(Into::into)
    }

    /// The empty text just before it.
    pub fn before(&self) -> &'a str {
        &self.whole[..0]
    }

    /// The empty text just after it.
    pub fn after(&self) -> &'a str {
        &self.whole[self.whole.len()..]
    }

    /// The element around other content, without the attributes of the `dropped` names, and with some `added` text
    /// after the rest.
    pub fn rewritten(&self, dropped: &[&str], added: &str, inner: &str) -> String {
        let mut attributes = String::new();
        for kept in self.tag.attributes().flatten() {
            if !dropped.contains(&kept.key.local_name().into_inner()) {
                let _ = write!(attributes, " {}=\"{}\"", kept.key.0, kept.value.replace('"', "&quot;"));
            }
        }
        tagged(self.tag.name().0, &(attributes + added), inner)
    }
}

/// Each of the `attributes` has a space in front.
pub fn tagged(name: &str, attributes: &str, inner: &str) -> String {
    match inner {
        "" => format!("<{name}{attributes}/>"),
        _ => format!("<{name}{attributes}>{inner}</{name}>"),
    }
}

/// `text` with something else in place of each of some slices of it, which do not overlap.
pub fn spliced<'a>(text: &'a str, mut splices: Vec<(&'a str, String)>) -> String {
    let start = |slice: &str| slice.as_ptr().addr() - text.as_ptr().addr();
    splices.order_by_key(|(old, _)| (start(old), old.len()));
    let (mut spliced, mut done) = (String::new(), 0);
    for (old, new) in splices {
        spliced.extend([&text[done..start(old)], &new]);
        done = start(old) + old.len();
    }
    spliced + &text[done..]
}
