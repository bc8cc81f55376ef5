//! What the page says without its script. `browser.rs` has the rest.

use super::{edit, town, town_of_markup};
use crate::sandbox::Sandbox;

/// The text of a section, with a space for each run of tags.
fn section(page: &str, id: &str) -> String {
    let markup =
        page.split_once(&format!("<section id=\"{id}\">")).unwrap().1.split("</section>").next().unwrap();
    let texts = markup.split('<').filter_map(|part| Some(part.split_once('>')?.1));
    texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[test]
fn before_and_after_comes_first() {
    let sandbox = town();
    sandbox.ok("solve . --from live.csv --work 1e5 --threads 1 --report run.html");
    let run = sandbox.read("run.html");
    let headings: Vec<&str> = run.split("<h2>").skip(1).map(|rest| rest.split('<').next().unwrap()).collect();
    assert_eq!(
        headings,
        ["Before and after", "Map", "Spectrum", "Work order", "Audit", "The plan", "Details of the run"]
    );

    sandbox.ok("report . new.csv --from live.csv");
    let results = section(&sandbox.read("report.html"), "results");
    for expected in [
        "keeps every hard rule",
        "Interference 1 ▼ 91% before 12 after 1 For the 5 transmitters in both plans. The whole new plan has 1.",
        "Traffic interfered 1.25% ▼ 95% before 25% after 1.25%",
        "Retunes 2 in 2 cells 1 new cell 2 transmitters to add",
        "low 3 4 2 → 3 7 → 1 31.2% → 3.12% 0 1 → 0 1",
    ] {
        assert!(results.contains(expected), "{expected}: {results}");
    }
}

#[test]
fn a_plan_that_cannot_be_loaded_says_so_at_the_top() {
    let sandbox = town();
    edit(&sandbox, "live.csv", "West-1,1,5", "West-1,1,1");
    sandbox.ok("report . live.csv");
    let results = section(&sandbox.read("report.html"), "results");
    assert!(
        results.starts_with("Results The plan breaks 1 hard rule and leaves 2 transmitters without"),
        "{results}"
    );
}

#[test]
fn a_rule_that_was_already_broken_is_not_blamed_on_the_plan() {
    let sandbox = town();
    edit(&sandbox, "live.csv", "West-1,1,5", "West-1,1,1");
    sandbox.run("solve . --from live.csv --only East --work 1e5 --threads 1 --report run.html").expect(1, "");
    assert!(section(&sandbox.read("run.html"), "results").contains("breaks 1 hard rule (1 already there,"));
}

#[test]
fn a_carrier_that_goes_is_in_the_plan_before_only() {
    let sandbox = town();
    sandbox.write("live.csv", sandbox.read("new.csv").replace("East-1,6,", "East-1,6,9"));
    sandbox.ok("report . live.csv --from live.csv");
    let page = sandbox.read("report.html");
    assert!(section(&page, "results").contains("Retunes 0 1 carrier to switch off"));
    assert!(page.matches("\"6 9\"").count() == 1 && page.contains("\"resized\",0]"));
}

#[test]
fn the_chart_skips_the_spectrum_between_bands() {
    let sandbox = town();
    sandbox.ok("report . new.csv");
    let page = sandbox.read("report.html");
    let places = page
        .split("<rect ")
        .skip(1)
        .map(|rect| rect.split("x=\"").nth(1).unwrap().split('"').next().unwrap());
    let mut places: Vec<f64> = places.map(|x| x.parse().unwrap()).collect();
    places.dedup();
    // Channels 1, 5, 6, 512, 515 and 520: the four from 1 to 5 take a good part of what the 506 after 6 take.
    assert!(places.len() == 6 && places[3] - places[2] < 5.0 * (places[1] - places[0]), "{places:?}");
    assert_eq!(page.matches("class=\"cut\"").count(), 1);
}

#[test]
fn a_page_needs_neither_channels_nor_sane_coordinates() {
    for cells in ["A,0,1,1\n", "A,1,1e308,-1e308\nB,1,-1e308,1e308\nC,1,1e-320,0\nD,1,0,0\n"] {
        let sandbox = Sandbox::new();
        sandbox.write("problem.toml", "channels = '1-9'\ncells = 'cells.csv'");
        sandbox.write("cells.csv", format!("cell,demand,x,y\n{cells}"));
        sandbox.ok("solve . --work 1e5 --threads 1 --report run.html");
        assert!(section(&sandbox.read("run.html"), "results").contains("The plan is complete"), "{cells}");
    }
}

#[test]
fn names_are_no_markup() {
    let (sandbox, _) = town_of_markup();
    sandbox.ok("report . new.csv --from live.csv");
    let page = sandbox.read("report.html");
    assert!(page.contains("&lt;img") && !page.contains("<img"));
    assert_eq!(page.matches("</script>").count(), 2);
}

#[test]
fn an_event_shows_only_the_products_that_its_transmitters_make() {
    let sandbox = Sandbox::new();
    sandbox
        .write("cells.csv", "cell,equipment\nA,own\nB,own\n")
        .write("plan.csv", "cell,channel\nA,50\nB,60\n");
    let strokes = |rule: &str, equipment: &str| {
        let tables =
            format!("[intermodulation]\nmargin = 1\nwithin = 'all'\n{rule}\n[equipment.own]\n{equipment}");
        sandbox.write("problem.toml", format!("channels = '1-99'\ncells = 'cells.csv'\n{tables}"));
        sandbox.ok("report . plan.csv");
        let page = sandbox.read("report.html");
        let path = page.split_once("<path class=\"two-signal\" d=\"").unwrap().1.split('"').next().unwrap();
        (path.matches('M').count(), page.contains("3a − 2b"))
    };
    assert_eq!(strokes("", "spacing = 1"), (2, false));
    assert_eq!(strokes("fifth_order_margin = 1", "spacing = 1"), (4, true));
    assert_eq!(strokes("", "causes_products = false"), (0, false));
}
