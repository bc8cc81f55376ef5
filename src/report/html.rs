//! The frame of every page: one file that needs no network.

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body { main { h1 { (title) } (body) footer { "freqplan " (env!("CARGO_PKG_VERSION")) } } }
        }
    };
    page.into_string()
}

/// Labels and their values.
pub fn facts<'a>(rows: impl IntoIterator<Item = (&'a str, String)>) -> Markup {
    html! { dl { @for (label, value) in rows { div { dt { (label) } dd { (value) } } } } }
}

/// Data for a page's script. With `<` escaped, no text in it can end the element.
pub fn data(id: &str, value: &serde_json::Value) -> Markup {
    html! { script type="application/json" id=(id) { (PreEscaped(value.to_string().replace('<', "\\u003c"))) } }
}
