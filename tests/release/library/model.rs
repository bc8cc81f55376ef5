//! Numbers, and building, reading, scoring and bounding problems.

use freqplan::{
    Bound, Cell, Channel, Cost, Distance, Error, ErrorKind, Format, Interval, Objective, Plan, Price,
    Problem, ProblemBuilder, ReadOptions, Requirement, Result, Score, StopReason, Topology, Value,
    lower_bound,
};

#[test]
fn numbers_are_exact() -> Result<()> {
    const BASE: (Channel, Distance, Cost) = (Channel::whole(470), Distance::whole(2), Cost::whole(1));
    let channel = BASE.0 + "0.025".parse::<Distance>()?;
    assert_eq!((channel, channel.to_string()), ("470.025".parse()?, "470.025".into()));
    assert_eq!(BASE.0.distance(channel).to_string(), "0.025");
    let mut cost: Cost = ["0.1".parse()?, "0.2".parse::<Cost>()?].into_iter().sum();
    cost += BASE.2 + Cost::from(BASE.1) - Cost::from(Channel::whole(3));
    assert_eq!((cost.to_string(), cost.to_f64()), ("0.3".into(), 0.3));
    assert_eq!((Cost::default(), Distance::default()), (Cost::ZERO, Distance::ZERO));
    assert_eq!(Channel::default(), Channel::whole(0));
    Ok(())
}

#[test]
fn names_are_parsed_and_shown() -> Result<()> {
    assert_eq!(("span".parse()?, Objective::default().to_string()), (Objective::Span, "interference".into()));
    assert_eq!(("dimacs".parse()?, Format::Scen.to_string()), (Format::Col, "scen".into()));
    assert_eq!(("star".parse()?, Topology::default()), (Topology::Star, Topology::Ring));
    assert_eq!(
        ("5%".parse()?, "90".parse::<Interval>()?.to_string()),
        (Interval::Percent(5.0), "90s".into())
    );
    assert_eq!([StopReason::Work.to_string(), Value::Number(2.5).to_string()], ["work", "2.5"]);
    let error: Error = "spam".parse::<Objective>().unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains("\"spam\""), "{error}");
    Ok(())
}

/// A plan as the release serialised it, in millionths of a channel.
fn plan(channels: [Option<i64>; 5]) -> Plan {
    let channels = channels.map(|channel| channel.map(|number| number * 1_000_000));
    serde_json::from_value(serde_json::json!({ "channels": channels })).unwrap()
}

#[test]
fn a_built_problem_scores_each_kind_of_rule() -> Result<()> {
    let (apart, cost) = (Distance::whole, Cost::whole);
    let mut builder = ProblemBuilder::new((1..=12).map(Channel::whole));
    builder
        .objective(Objective::Interference)
        .separations(apart(3), apart(2))
        .handover([2, 1, 2, 1].map(apart));
    let a = builder.cell(Cell::new("a", 2).on_site("mast"))?;
    let b = builder.cell(Cell::new(String::from("b"), 1).on_site(String::from("mast")))?;
    let c = builder.cell(Cell::new("c", 1).allowing([6, 7].map(Channel::whole)))?;
    let d = builder.cell(Cell::new("d", 1))?;
    builder.relate(a, b, Requirement::Override(apart(1)))?;
    builder.relate(a, c, Requirement::Handover)?;
    builder.relate(a, b, Requirement::Interference { co: cost(9), adjacent: cost(1) })?;
    builder.relate(b, c, Requirement::Separation(apart(6), Price::Shortfall(cost(10))))?;
    builder.relate(c, d, Requirement::Exact(apart(2), Price::Penalty(cost(100))))?;
    builder.relate(b, d, Requirement::Separation(apart(2), Price::Hard))?;
    builder.triple([b, d, c], apart(1), Some(cost(1000)))?;
    assert_eq!(builder.clone().cell(Cell::new("a", 1)).unwrap_err().kind(), ErrorKind::Input);
    let problem: Problem = builder.build()?;
    assert_eq!((problem.transmitters(), problem.objective()), (5, Objective::Interference));

    // b is next to a's BCCH and 2 short of c, which is 4 from d and half-way between the two.
    let score = problem.score(&plan([1, 4, 2, 6, 10].map(Some)));
    let Score {
        objective,
        value,
        hard_violations,
        unassigned,
        interference,
        span,
        highest,
        order,
        changes,
        ..
    } = score;
    assert!(score.feasible());
    assert_eq!((objective, value, interference), (Objective::Interference, cost(1121), cost(1121)));
    assert_eq!((span, highest, changes), (apart(9), Channel::whole(10), None::<u64>));
    assert_eq!([hard_violations, unassigned, order], [0_u64, 0, 5]);

    // a is too narrow within, and c is on a channel that it may not use, next to a's BCCH.
    let broken = plan([Some(4), Some(2), Some(9), Some(5), None]);
    let score = problem.score(&broken);
    assert_eq!((score.feasible(), score.hard_violations, score.unassigned), (false, 3, 1));
    let rows: Vec<(&str, usize, Option<Channel>)> = broken.rows(&problem).collect();
    assert_eq!([rows[1], rows[4]], [("a", 1, Some(Channel::whole(2))), ("d", 0, None)]);
    Ok(())
}

#[test]
fn a_problem_is_read_and_bounded() -> Result<()> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "p edge 3 9\ne 1 2 2\ne 2 3 2\ne 1 3 2\nn 1 4\n").unwrap();
    let mut options = ReadOptions::default();
    (options.format, options.objective, options.single) = (Some(Format::Col), Some(Objective::Span), true);
    let (problem, warnings): (Problem, Vec<String>) = Problem::read(&file, &options)?;
    assert!(problem.transmitters() == 3 && warnings.concat().contains("truncated"), "{warnings:?}");
    let Bound { value, method, .. } = lower_bound(&problem)?;
    assert!(value == Cost::whole(4) && !String::is_empty(&method), "{value} by {method}");

    options.channels = Some(2_usize);
    let (too_narrow, _) = Problem::read(file.path(), &options)?;
    assert_eq!(lower_bound(&too_narrow).unwrap_err().kind(), ErrorKind::Impossible);
    Ok(())
}
