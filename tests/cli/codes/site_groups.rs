//! PCIs in groups of three, and their parts PSS and SSS.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const FILL_IN: &str = "--from sites.csv --max-changes 0 --like sites.csv --out new.csv --work 1e7";

/// Sites along a road, each with the PCIs of its sectors. `fields` writes one under these `headings`.
fn road(sites: &[&[Option<u32>]], headings: &str, fields: fn(u32) -> String) -> Sandbox {
    let mut table = format!("Site,Cell,EARFCN,x,y,Azimuth,{headings}\n");
    for (site, pcis) in sites.iter().enumerate() {
        for (sector, pci) in pcis.iter().enumerate() {
            let code = pci.map_or(",".repeat(headings.matches(',').count()), fields);
            table +=
                &format!("S{site},S{site}-{sector},1850,{},5000,{},{code}\n", 1000 + 900 * site, 60 * sector);
        }
    }
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", table);
    sandbox
}

fn with_pcis(sites: &[&[Option<u32>]]) -> Sandbox {
    road(sites, "PCI", |pci| pci.to_string())
}

/// The same with a problem that has `site_group` and nothing else.
fn grouped(channels: &str, sites: &[&[Option<u32>]]) -> Sandbox {
    let sandbox = with_pcis(sites);
    let keys = "assign = 'pci'\ncells = 'sites.csv'\n[codes]\nsite_group = true";
    sandbox.write("problem.toml", format!("channels = '{channels}'\n{keys}"));
    sandbox
}

/// The numbers from the seventh column on.
fn codes(table: &str) -> Vec<Vec<u32>> {
    let numbers = |line: &str| line.split(',').skip(6).map(|field| field.parse().unwrap()).collect();
    table.lines().skip(1).map(numbers).collect()
}

fn groups(rows: &[Vec<u32>]) -> usize {
    rows.iter().map(|row| row[0] / 3).collect::<std::collections::BTreeSet<_>>().len()
}

#[test]
fn init_sets_the_rule_where_nine_live_sites_in_ten_keep_it() {
    for (scattered, is_set) in [(1, true), (2, false)] {
        let site = |site: u32| [Some(6 * site), Some(6 * site + if site < scattered { 4 } else { 1 })];
        let sites: Vec<_> = (0..10).map(site).chain([[Some(99), None]]).collect();
        let sandbox = with_pcis(&sites.iter().map(|site| &site[..]).collect::<Vec<_>>());
        sandbox.ok("init . --from sites.csv");
        assert!(sandbox.read("problem.toml").contains(&format!("\nsite_group = {is_set}")));
    }
}

#[test]
fn a_new_site_gets_whole_groups_and_a_new_sector_joins_its_own() {
    let sandbox = with_pcis(&[&[Some(61), Some(62), None], &[None; 3], &[None; 5]]);
    sandbox.ok("init . --from sites.csv");
    sandbox.ok(&format!("solve . {FILL_IN}"));
    let rows = codes(&sandbox.read("new.csv"));
    assert_eq!((&rows[..3].concat()[..], groups(&rows[3..6]), groups(&rows[6..])), (&[61, 62, 60][..], 1, 2));
}

#[test]
fn a_new_site_takes_the_group_that_is_farthest_away() {
    let live = [0, 3, 6, 9].map(|first| [Some(first), Some(first + 1), Some(first + 2)]);
    let sandbox = grouped("0-11", &[&live[2], &live[0], &live[3], &live[1], &[None; 3]]);
    for seed in 1..4 {
        sandbox.ok(&format!("solve . {FILL_IN} --seed {seed}"));
        assert!(codes(&sandbox.read("new.csv"))[12..].iter().all(|row| row[0] / 3 == 2));
    }
}

#[test]
fn every_command_knows_a_scattered_site() {
    let sandbox = grouped("0-11", &[&[Some(4), Some(5), Some(6)], &[Some(0), Some(1), Some(2)]]);
    sandbox.ok("convert . --out copy");
    for problem in [".", "copy"] {
        let audit = sandbox.run(&format!("check {problem} sites.csv --json")).expect(1, "").json();
        assert_eq!(
            [&audit["hard_violations"], &audit["broken_rules"][0]["kind"]],
            [&json!(1), &json!("site group")]
        );
    }
    sandbox.run("report . sites.csv --out audit.html");
    assert!(sandbox.read("audit.html").contains("site group"));

    let options = sandbox.json("explain . sites.csv S0-2")["options"].clone();
    let summary = |option: &Value| json!([option["channel"], option["blocked_by"]]);
    assert_eq!([summary(&options[0]), summary(&options[1])], [json!([3, []]), json!([6, ["S0-0", "S0-1"]])]);

    assert_eq!(sandbox.json("solve . --from sites.csv --work 1e7")["changes"], 1);
    sandbox.ok("diff . sites.csv plan.csv --out order.csv");
    assert!(sandbox.read("order.csv").contains("site group"));
    sandbox.run("convert . --out model.cnf").expect(2, "site_group");
}

#[test]
fn a_site_that_may_not_change_is_a_fault_that_was_already_there() {
    let sandbox = grouped("0-503", &[&[Some(30), Some(34), None], &[None; 3]]);
    sandbox.run(&format!("solve . {FILL_IN}")).expect(1, "already there");
    let rows = codes(&sandbox.read("new.csv"));
    assert_eq!((groups(&rows[..3]), groups(&rows[3..])), (2, 1));
}

#[test]
fn codes_that_make_no_group_are_proven_too_few() {
    let sandbox = grouped("1-4, 8", &[&[None; 3]]);
    sandbox.run("bound .").expect(1, "the groups that site \"S0\" can take have 2 free PCIs, and it needs 3");
    assert_eq!(sandbox.json("solve . --objective unserved --work 1e7")["unassigned"], 1);
}

#[test]
fn the_rule_needs_sites_and_pcis() {
    let sandbox = grouped("0-7", &[]);
    sandbox.write("sites.csv", "cell\nA\nB").run("info .").expect(2, "so site_group ties no two cells");
    sandbox.write("problem.toml", sandbox.read("problem.toml").replace("pci", "bsic"));
    sandbox
        .write("sites.csv", "cell,site,bcch\nA,S,1\nB,S,1")
        .run("info .")
        .expect(2, "site_group means nothing");
}

#[test]
fn pss_and_sss_stay_true_beside_the_pci() {
    let clashing: &[Option<u32>] = &[Some(90), Some(91), Some(92)];
    let sandbox = road(&[clashing, clashing, &[None; 3]], "PCI,SSS,PSS", |pci| {
        format!("{pci},{},{}", pci / 3, pci % 3)
    });
    sandbox.ok("init . --from sites.csv");
    let ran = sandbox.ok("solve . --from sites.csv --like sites.csv --out new.csv --work 1e7 -q");
    let rows = codes(&sandbox.read("new.csv"));
    assert!(ran.err.is_empty() && rows.iter().all(|row| row[1..] == [row[0] / 3, row[0] % 3]), "{}", ran.err);
    assert_eq!((groups(&rows), rows.chunks(3).map(groups).max()), (3, Some(1)));

    // The PCI decides, also where it has been cleared.
    sandbox.write(
        "sites.csv",
        sandbox.read("sites.csv").replacen(",90,30,0", ",90,7,0", 1).replace(",92,", ",,"),
    );
    assert_eq!(
        sandbox.run("check . sites.csv --json").expect(1, "sites.csv:2: the columns").json()["unassigned"],
        5
    );
    sandbox.ok("convert . new.csv --like sites.csv --out again.csv");
    assert_eq!(sandbox.read("again.csv"), sandbox.read("new.csv"));
}

#[test]
fn pss_and_sss_alone_are_a_plan() {
    let sandbox = road(&[&[Some(600), Some(602), None], &[None; 3]], "SSS,PSS", |pci| {
        format!("{},{}", pci / 3, pci % 3)
    });
    sandbox.write("sites.csv", sandbox.read("sites.csv").replace("1850", "632628"));
    sandbox.ok("init . --from sites.csv");
    sandbox.ok(&format!("solve . {FILL_IN}"));
    let rows = codes(&sandbox.read("new.csv"));
    assert_eq!(rows[..3], [[200, 0], [200, 2], [200, 1]]);
    assert!(rows[3..].iter().all(|row| row.len() == 2 && row[0] == rows[3][0] && row[0] != 200));

    for (wrong, cause) in
        [("200,3", "3 is no whole number from 0 to 2"), ("200,", "this half of the code is missing")]
    {
        sandbox.write("wrong.csv", sandbox.read("sites.csv").replace("200,0", wrong));
        sandbox.run("check . wrong.csv").expect(2, &format!("wrong.csv:2: column 8 (PSS): {cause}"));
    }
}

#[test]
fn init_tells_the_parts_by_their_values_under_other_headings() {
    let fields = |pci| format!("{pci},{},{},1", pci / 3, pci % 3);
    let sandbox = road(&[&[Some(90), Some(91), Some(92)]], "PCI,Group ID,Cell Mod3,PSS power", fields);
    sandbox.ok("init . --from sites.csv");
    sandbox
        .write("plan.csv", "cell,channel\nS0-0,8\nS0-1,7\nS0-2,6")
        .ok("convert . plan.csv --like sites.csv --out new.csv");
    assert_eq!(codes(&sandbox.read("new.csv"))[0], [8, 2, 2, 1]);
}
