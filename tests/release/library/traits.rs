//! The traits of each public type, and how those that users may have stored are serialised.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};
use std::str::FromStr;
use std::time::Duration;

use freqplan::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Fails to compile unless each of the types has all of the traits.
macro_rules! have {
    ($($type:ty),+ => $($bounds:tt)+) => {
        const _: fn() = || {
            fn has<T: Send + Sync + Unpin + 'static + $($bounds)+>() {}
            $(has::<$type>();)+
        };
    };
}

have!(Search => Sized);
have!(Registry => Clone + Default);
have!(Experiment => Clone + Debug + Default);
have!(Outcome, ProblemBuilder => Clone + Debug);
have!(Setting => Copy + Debug);
have!(Bound, IslandReport, Problem => Clone + Debug + PartialEq);
have!(Error => Clone + std::error::Error + Serialize + DeserializeOwned);
have!(Rng => Clone + Debug + Serialize + DeserializeOwned);
have!(Cell, Elite, IslandConfig, Options, Plan, ReadOptions, RunConfig, Value
    => Clone + Debug + PartialEq + Serialize + DeserializeOwned);
have!(Budget, Interval, Migration => Copy + Debug + PartialEq + Serialize + DeserializeOwned);
have!(ErrorKind, Format, Objective, Score, Status, StopReason, Topology
    => Copy + Debug + Eq + Serialize + DeserializeOwned);
have!(Price, Requirement => Copy + Debug + Ord + Serialize + DeserializeOwned);
have!(CellId, Channel, Cost, Distance, Slot => Copy + Debug + Ord + Hash + Serialize + DeserializeOwned);
have!(Plan => Eq);
have!(Channel, Cost, Distance, Migration, Objective, Options, ReadOptions, RunConfig, Topology => Default);
have!(Channel, Cost, Distance, Format, Interval, Objective, StopReason, Value => Display);
have!(Channel, Cost, Distance, Format, Interval, Objective, Topology => FromStr<Err = Error>);
have!(Channel => Add<Distance, Output = Channel>);
have!(Cost => Add<Output = Cost> + Sub<Output = Cost> + AddAssign + Sum + From<Distance> + From<Channel>);
have!(Energy => From<i64> + Into<i64>);
have!(Result<u8> => Into<std::result::Result<u8, Error>>);
have!(Result<u8, String> => Into<std::result::Result<u8, String>>);

#[track_caller]
fn assert_reads<T: DeserializeOwned + PartialEq + Debug>(json: &str, expected: T) {
    assert_eq!(serde_json::from_str::<T>(json).unwrap(), expected);
}

#[test]
fn every_variant_reads_back_from_what_it_was_stored_as() {
    use StopReason::*;
    assert_reads(
        r#"["time", "work", "target", "optimal", "converged", "infeasible", "interrupted"]"#,
        [Time, Work, Target, Optimal, Converged, Infeasible, Interrupted],
    );
    assert_reads(
        r#"["Searching", "Converged", "Exhausted"]"#,
        [Status::Searching, Status::Converged, Status::Exhausted],
    );
    assert_reads(
        r#"["Input", "Impossible", "Failed"]"#,
        [ErrorKind::Input, ErrorKind::Impossible, ErrorKind::Failed],
    );
    assert_reads(
        r#"["ring", "star", "all", "none"]"#,
        [Topology::Ring, Topology::Star, Topology::All, Topology::None],
    );
    assert_reads(
        r#"["native", "scen", "celar", "ctr", "col", "cap"]"#,
        [Format::Native, Format::Scen, Format::Celar, Format::Ctr, Format::Col, Format::Cap],
    );
    assert_reads(
        r#"["interference", "violations", "span", "highest", "order"]"#,
        [
            Objective::Interference,
            Objective::Violations,
            Objective::Span,
            Objective::Highest,
            Objective::Order,
        ],
    );
    assert_reads(r#"[true, 2.5, "x"]"#, [Value::Flag(true), Value::Number(2.5), Value::Text("x".into())]);
    let (second, one) = (Duration::from_secs(1), Distance::whole(1));
    assert_reads(
        r#"[{"time": {"secs": 1, "nanos": 0}}, {"work": 7}]"#,
        [Budget::Time(second), Budget::Work(7)],
    );
    assert_reads(
        r#"[{"time": {"secs": 1, "nanos": 0}}, {"percent": 5}]"#,
        [Interval::Time(second), Interval::Percent(5.0)],
    );
    assert_reads(
        r#"[{"Separation": [1000000, "Hard"]}, {"Exact": [1000000, {"Penalty": 1000000000000000000}]},
            {"Separation": [1000000, {"Shortfall": 0}]}, {"Interference": {"co": 0, "adjacent": 0}},
            "Handover", {"Override": 1000000}]"#,
        [
            Requirement::Separation(one, Price::Hard),
            Requirement::Exact(one, Price::Penalty(Cost::whole(1))),
            Requirement::Separation(one, Price::Shortfall(Cost::ZERO)),
            Requirement::Interference { co: Cost::ZERO, adjacent: Cost::ZERO },
            Requirement::Handover,
            Requirement::Override(one),
        ],
    );
}

#[test]
fn stored_settings_and_cells_read_back() {
    let mut config = super::config(5, [IslandConfig::new("ga").with("population", Value::Number(10.0))]);
    config.adaptive = true;
    assert_reads(
        r#"{"budget": {"work": 5}, "target": null, "seed": 1, "threads": 1,
            "islands": [{"algorithm": "ga", "options": {"population": 10.0}, "share": 1.0}],
            "migration": {"every": {"percent": 2.0}, "topology": "ring", "migrants": 1},
            "bound": true, "adaptive": true}"#,
        config,
    );
    assert_reads(
        r#"{"format": null, "objective": null, "channels": null, "single": false}"#,
        ReadOptions::default(),
    );
    assert_reads(
        r#"{"name": "a", "site": "s", "demand": 2, "location": null, "co_cell": null,
            "allowed": [3000000], "blocked": []}"#,
        Cell::new("a", 2).on_site("s").allowing([Channel::whole(3)]),
    );
}
