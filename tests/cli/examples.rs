use std::collections::{HashMap, HashSet};

use crate::sandbox::{Sandbox, repository};

#[test]
fn new_sites_join_a_live_network_with_few_changes() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json("solve @/examples/new-sites --from @/examples/new-sites/live.csv --max-changes 10 --work 5e8 --seed 1");
    assert!(summary["changes"].as_u64().unwrap() <= 10);
    let diff = sandbox.json("diff @/examples/new-sites @/examples/new-sites/live.csv plan.csv");
    assert!(
        diff["before"]["unassigned"] != 0
            && diff["after"]["unassigned"] == 0
            && diff["changes"] == summary["changes"]
    );
}

#[test]
fn microwave_links_keep_their_duplex_spacing() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve @/examples/microwave --work 5e8 --seed 1");
    let channels: Vec<f64> = sandbox
        .read("plan.csv")
        .lines()
        .skip(1)
        .map(|line| line.rsplit(',').next().unwrap().parse().unwrap())
        .collect();
    assert_eq!(channels.len(), 20);
    assert!(channels.chunks(2).all(|pair| (pair[0] - pair[1]).abs() == 161.0));
}

#[test]
fn microphones_avoid_each_others_products() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve @/examples/microphones --work 5e9 --seed 1");
    let kilohertz =
        |line: &str| (line.rsplit(',').next().unwrap().parse::<f64>().unwrap() * 1000.0).round() as i64;
    let channels: Vec<i64> = sandbox.read("plan.csv").lines().skip(1).map(kilohertz).collect();
    assert_eq!(channels.len(), 24);
    for (a, b, c) in (0..24 * 24 * 24)
        .map(|n| (n % 24, n / 24 % 24, n / 576))
        .filter(|(a, b, c)| a != b && b != c && a != c)
    {
        assert!((2 * channels[a] - channels[b] - channels[c]).abs() >= 100);
    }

    sandbox.write("problem.toml", "channels = \"606-614 step 0.025\"\ncells = \"c.csv\"\n[intermodulation]\nmargin = 0.1\nwithin = \"all\"");
    sandbox.write("c.csv", "cell\nA\nB\nC\n").write("even.csv", "cell,channel\nA,606\nB,608\nC,610\n");
    assert_eq!(
        sandbox.run("check problem.toml even.csv --json").expect(1, "").json()["broken_rules"][0]["kind"],
        "intermodulation"
    );
}

#[test]
fn a_site_database_alone_comes_back_with_channels_for_its_new_sites() {
    let (sandbox, sites) = (Sandbox::new(), "@/examples/site-database/sites.csv");
    sandbox.ok(&format!("init town --from {sites}"));
    let solved = sandbox
        .json(&format!("solve town --from {sites} --max-changes 10 --like {sites} --out new.csv --work 1e6"));
    assert!(solved["estimated"] == true && solved["value"] == sandbox.json("check town new.csv")["value"]);

    let (old, new) = (std::fs::read_to_string(repository(&sites[2..])).unwrap(), sandbox.read("new.csv"));
    assert_eq!(old.lines().count(), new.lines().count());
    for (old, new) in old.lines().zip(new.lines()).skip(1) {
        let [mut old, mut new] = [old, new].map(|line| line.split(',').collect::<Vec<_>>());
        let channels: Vec<u32> =
            new.drain(10..12).flat_map(str::split_whitespace).map(|at| at.parse().unwrap()).collect();
        old.drain(10..12);
        assert!(old == new && channels.len().to_string() == new[9], "{new:?}");
        assert!(channels.iter().all(|&channel| (channel < 512) == (new[8] == "GSM900")), "{new:?}");
    }
}

#[test]
fn new_lte_sites_get_pcis_and_roots_in_the_operator_s_table() {
    let (sandbox, sites, roots) =
        (Sandbox::new(), "@/examples/lte-sites/sites.csv", "@/examples/lte-sites/roots.toml");
    sandbox.ok(&format!("init lte --from {sites}"));
    for (problem, from, out) in [("lte", sites, "pcis.csv"), (roots, "pcis.csv", "new.csv")] {
        let solve =
            format!("solve {problem} --from {from} --max-changes 0 --like {from} --out {out} --work 2e7 -q");
        assert_eq!(sandbox.ok(&solve).err, "");
    }
    sandbox.ok("check lte new.csv");

    let (old, new) = (std::fs::read_to_string(repository(&sites[2..])).unwrap(), sandbox.read("new.csv"));
    assert_eq!(old.lines().count(), new.lines().count());
    let is_kept = |(old, new): (&str, &str)| {
        old == new || old.strip_suffix(",,,").is_some_and(|old| new.starts_with(old))
    };
    assert!(old.lines().zip(new.lines()).all(is_kept), "{new}");

    // The town is narrower than the reuse distance, so nothing comes twice on a carrier.
    let (mut pcis, mut roots, mut groups) = (HashSet::new(), HashSet::new(), HashMap::new());
    for line in new.lines().skip(1) {
        let fields: Vec<&str> = line.split(',').collect();
        let [carrier, radius, pci, pss, sss, first] =
            [6, 7, 8, 9, 10, 11].map(|at| fields[at].parse::<u32>().unwrap());
        let run = first..first + HashMap::from([(4, 3), (9, 6), (15, 10)])[&radius];
        assert!(
            [pci % 3, pci / 3] == [pss, sss] && *groups.entry((fields[0], carrier)).or_insert(sss) == sss,
            "{line}"
        );
        assert!(pcis.insert((carrier, pci)), "{line}");
        assert!(run.into_iter().all(|root| root < 700 && roots.insert((carrier, root))), "{line}");
    }
}
