use std::collections::BTreeMap;

use super::{convert, problem, relations};
use crate::sandbox::Sandbox;

const SETTINGS: &str = "channels = \"1-20, 512-530\"\n[estimate]\ninterference = true\n";

/// Three-sector sites on a square grid, 1 km apart. The cell `1.2.0` is at 1, 2 and points north.
fn grid(side: usize, heading: &str, more: impl Fn(&str) -> String) -> String {
    let rows = (0..3 * side * side).map(|cell| {
        let (x, y, sector) = (cell / 3 % side, cell / 3 / side, cell % 3);
        let name = format!("{x}.{y}.{sector}");
        format!("{name},{x}.{y},{},{},{}{}\n", 1000 * x, 1000 * y, 120 * sector, more(&name))
    });
    format!("cell,site,x,y,azimuth{heading}\n{}", rows.collect::<String>())
}

fn plain_grid(side: usize) -> String {
    grid(side, "", |_| String::new())
}

/// The co-channel cost of each `victim,interferer`, as `convert` writes it.
fn costs(sandbox: &Sandbox) -> BTreeMap<String, f64> {
    convert(sandbox);
    let cost =
        |row: String| row.rsplit_once(',').and_then(|(pair, cost)| Some((pair.into(), cost.parse().ok()?)));
    relations(sandbox, ["from", "to", "co"]).into_iter().filter_map(cost).collect()
}

fn cost(cells: &str, pair: &str) -> f64 {
    costs(&problem(SETTINGS, cells)).get(pair).copied().unwrap_or(0.0)
}

#[test]
fn cells_disturb_each_other_more_the_closer_they_are_and_the_more_they_face_each_other() {
    let costs = costs(&problem(SETTINGS, plain_grid(4)));
    let from = |interferer: &str| costs.get(&format!("1.1.0,{interferer}")).copied().unwrap_or(0.0);
    let [facing, facing_from_afar, turned_away] = ["1.2.1", "1.3.1", "1.2.0"].map(from);
    assert!(facing > 3.0 * facing_from_afar && facing > 3.0 * turned_away && facing < 1.0, "{costs:?}");
    assert!(from("1.0.0") > 3.0 * from("1.0.1"));
}

#[test]
fn height_beamwidth_walls_and_traffic_all_count() {
    let with = |heading: &str, cell: &str, odd: &str, usual: &str| {
        grid(3, &format!(",{heading}"), |name| format!(",{}", if name == cell { odd } else { usual }))
    };
    let (pair, sideways) = ("1.1.0,1.0.0", "1.1.0,1.1.1");
    let [usual, usual_sideways] = [pair, sideways].map(|pair| cost(&plain_grid(3), pair));
    assert!(cost(&with("height", "1.0.0", "60", "30"), pair) > 1.3 * usual);
    assert!(cost(&with("beamwidth", "1.1.1", "120", "65"), sideways) > 1.3 * usual_sideways);
    assert!((cost(&with("traffic", "1.1.0", "10", "1"), pair) / usual - 10.0).abs() < 0.1);

    let extra = |indoor: &str| with("indoor", "", "", "no") + &format!("mall,mall,1000,1500,,{indoor}");
    for pair in ["1.1.0,mall", "mall,1.1.0"] {
        assert!(cost(&extra("yes"), pair) < cost(&extra("no"), pair) / 2.0, "{pair}");
    }
}

#[test]
fn degrees_give_what_metres_do_and_threads_change_nothing() {
    let row = |line: &str| {
        let fields: Vec<&str> = line.split(',').collect();
        let [east, north] = [2, 3].map(|place| fields[place].parse::<f64>().unwrap() / 111_195.0);
        format!("\n{},{},{},{},{}", fields[0], fields[1], 2.0 * east - 70.0, north - 60.0, fields[4])
    };
    let in_degrees =
        format!("cell,site,lon,lat,azimuth{}", plain_grid(3).lines().skip(1).map(row).collect::<String>());
    for pair in ["1.1.0,1.2.1", "1.1.1,2.1.2"] {
        assert!((cost(&in_degrees, pair) / cost(&plain_grid(3), pair) - 1.0).abs() < 0.02, "{pair}");
    }
    let sandbox = problem(SETTINGS, in_degrees);
    for threads in ["1", "3"] {
        let status =
            sandbox.command(&format!("convert . --out {threads}")).env("RAYON_NUM_THREADS", threads).output();
        assert!(status.unwrap().status.success());
    }
    assert_eq!(sandbox.read("1/relations.csv"), sandbox.read("3/relations.csv"));
}

#[test]
fn only_cells_that_can_clash_are_related() {
    let cells = "cell,x,y,allowed,demand\nA,0,0,1-10,1\nB,0,500,11-20,1\nC,0,0,512-530,1\nD,500,0,512-520,1\nE,9,9,1-5,0";
    assert_eq!(Vec::from_iter(costs(&problem(SETTINGS, cells)).into_keys()), ["A,B", "B,A", "C,D", "D,C"]);
}

#[test]
fn cells_on_one_spot_and_a_lone_site_far_from_town_get_sound_costs() {
    let costs_on_spot = costs(&problem(SETTINGS, "cell,x,y,azimuth\nA,5,5,omni\nB,5,5,omni"));
    assert!(costs_on_spot["A,B"] > 0.9 && costs_on_spot["A,B"] == costs_on_spot["B,A"]);
    assert!(costs(&problem(SETTINGS, "cell,x,y\nA,5,5")).is_empty());

    let with_farm = costs(&problem(SETTINGS, plain_grid(3) + "farm,farm,90000,0,270"));
    let (of_farm, of_town): (BTreeMap<_, _>, _) =
        with_farm.into_iter().partition(|(pair, _)| pair.starts_with("farm"));
    assert!(
        of_farm.values().all(|&cost| cost < 0.05) && of_town == costs(&problem(SETTINGS, plain_grid(3))),
        "{of_farm:?}"
    );
}

#[test]
fn a_crowd_of_buildings_hides_no_outdoor_interferer() {
    let town = grid(3, ",indoor", |_| ",no".into());
    let buildings: String = (0..100)
        .map(|n| format!("b{n},b{n},{},{},,yes\n", 950 + 11 * (n % 10), 800 + 11 * (n / 10)))
        .collect();
    let [alone, among] = [town.clone(), town + &buildings].map(|cells| cost(&cells, "1.1.0,1.2.1"));
    assert!((among / alone - 1.0).abs() < 0.1, "{alone} {among}");
}

#[test]
fn new_cells_among_measured_ones_are_estimated_both_ways_at_their_scale() {
    let blind = costs(&problem(SETTINGS, plain_grid(4)));
    let is_new = |pair: &str| pair.split(',').any(|cell| cell.starts_with("2.2."));
    let rows = blind
        .iter()
        .filter(|(pair, _)| !is_new(pair))
        .map(|(pair, cost)| format!("\n{pair},{:.0}", cost * 1e6));
    let sandbox = problem(&format!("relations = \"measured.csv\"\n{SETTINGS}"), plain_grid(4));
    sandbox.write("measured.csv", format!("from,to,co{}", rows.collect::<String>()));

    let mixed = costs(&sandbox);
    assert!(mixed.keys().eq(blind.keys()) && mixed.keys().filter(|pair| is_new(pair)).count() > 50);
    for (pair, cost) in mixed {
        let tolerance = if is_new(&pair) { 0.02 } else { 1e-9 };
        assert!((cost / (blind[&pair] * 1e6) - 1.0).abs() < tolerance, "{pair}");
    }
}

#[test]
fn only_cells_without_neighbours_get_some_and_no_more_than_asked_for() {
    let sandbox = problem(
        &format!("relations = \"n.csv\"\n{SETTINGS}neighbours = 4\n[separation]\nhandover = 1"),
        plain_grid(3),
    );
    convert(sandbox.write("n.csv", "from,to\n0.0.0,2.2.2"));
    let rows = relations(&sandbox, ["handover", "from", "to"]);
    let of =
        |cell: &str| Vec::from_iter(rows.iter().filter_map(|row| row.strip_prefix(&format!("1,{cell},"))));
    assert_eq!(of("0.0.0"), ["2.2.2"]);
    assert!(of("1.1.0").len() == 4 && of("1.1.0").contains(&"1.2.1"), "{:?}", of("1.1.0"));

    let idle = problem("channels = \"1-9\"\n[estimate]\nneighbours = 4", plain_grid(2));
    idle.run("info .").expect(2, "state handover under [separation]");
    problem("channels = \"1-9\"\n[estimate]", plain_grid(2))
        .run("info .")
        .expect(2, "problem.toml:3: [estimate] asks for nothing");
}

#[test]
fn an_estimate_stays_one_in_a_conversion_and_a_checkpoint() {
    let sandbox = problem(SETTINGS, plain_grid(2));
    convert(&sandbox);
    sandbox.ok("solve . --work 1e5 --checkpoint run.ckpt");
    for command in ["info .", "check . plan.csv", "check read plan.csv", "status run.ckpt"] {
        assert_eq!(sandbox.json(command)["estimated"], true, "{command}");
    }
    let measured = problem(&format!("relations = \"r.csv\"\n{SETTINGS}"), "cell,x,y\nA,0,0\nB,0,9");
    assert_eq!(measured.write("r.csv", "from,to,co\nA,B,1").json("info .")["estimated"], false);
}

#[test]
fn an_estimate_gives_no_share_of_traffic() {
    let sandbox = problem(SETTINGS, "cell,x,y,traffic\nA,0,0,5\nB,0,900,5");
    let checked = sandbox.write("p.csv", "cell,channel\nA,1\nB,1").json("check . p.csv");
    assert!(checked["value"].as_f64().unwrap() > 0.0 && checked["interfered_traffic_share"].is_null());
}
