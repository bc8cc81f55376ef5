use super::{convert, problem, related, violations};

const UNTIED: &str = "no rule between different";

#[test]
fn site_names_and_ids_have_to_agree_unless_the_problem_chooses() {
    let cells = "cell,Site Name,Site ID\nA,Church,17\nB,Church,17\nC,Church,42\n";
    let error = "cells.csv:4: the columns \"Site Name\" and \"Site ID\" could each be the site";
    problem("channels = \"1-9\"", cells).run("info .").expect(2, error);
    assert_eq!(
        problem("channels = \"1-9\"\n[columns]\nsite = \"Site ID\"", cells).json("info .")["sites"],
        2
    );
    assert_eq!(
        problem("channels = \"1-9\"", cells.replace("Church,42", "Mill,42")).json("info .")["sites"],
        2
    );
}

#[test]
fn a_dash_is_no_site() {
    assert_eq!(problem("channels = \"1-9\"", "cell,site\nA,-\nB,-\nC,n/a\nD,n/a").json("info .")["sites"], 4);
}

#[test]
fn without_sites_all_transmitters_mix_and_none_share_a_channel() {
    let mixing = |scope: &str| {
        problem(&format!("channels = \"1-20\"\n[intermodulation]\nmargin = 1\n{scope}"), "cell\nA\nB\nC")
    };
    for scope in ["", "within = \"all\""] {
        let sandbox = mixing(scope);
        assert!(!convert(&sandbox).err.contains("warning"));
        for read in [".", "read"] {
            let plans = ["A,2\nB,5\nC,8", "A,2\nB,2\nC,8", "A,2\nB,5\nC,9"];
            assert_eq!(plans.map(|plan| violations(&sandbox, read, plan)), [1, 1, 0]);
        }
    }
    mixing("within = \"site\"").run("info .").expect(2, "no cell has a site");
}

#[test]
fn a_problem_with_no_rule_between_sites_gets_a_warning() {
    let (apart, two_sites) = ("channels = \"1-9\"\n[separation]\nco_site = 2\n", "cell,site\nA,S\nB,S\nC,T");
    convert(&problem(apart, two_sites)).expect(0, UNTIED);
    problem(apart, "cell\nA\nB").run("info .").expect(2, "co_site ties no two cells");
    related("", "from,to,co,separation\nA,B,0,0").run("info .").expect(2, "the table states no rule");
    problem("", "").write("a.col", "p edge 3 0").run("info a.col").expect(0, UNTIED);

    let with_triples = problem(&format!("triples = \"triples.csv\"\n{apart}"), two_sites);
    with_triples.write("triples.csv", "a,b,c,separation\nA,B,C,1");
    let tied = [
        problem(apart, "cell,site\nA,S\nB,S"),
        problem(&format!("{apart}[intermodulation]\nmargin = 1\nwithin = \"all\""), two_sites),
        related("", "from,to,co\nA,B,1"),
        with_triples,
    ];
    tied.iter().for_each(|sandbox| assert!(!convert(sandbox).err.contains(UNTIED)));
}
