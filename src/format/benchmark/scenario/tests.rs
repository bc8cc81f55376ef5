use super::*;
use crate::engine::Rng;
use crate::format::ReadOptions;
use crate::model::{CellId, Channel, Objective, Plan, Price, Problem};

const CHANNELS: [i32; 7] = [3, 4, 5, 6, 9, 10, 11];

/// A network with everything that a scenario can say, and its three cells.
fn hamlet() -> (ProblemBuilder, [CellId; 3]) {
    let mut builder = ProblemBuilder::new(CHANNELS.map(Channel::whole));
    builder.draft.name = "Upper Hamlet (2nd try)".into();
    builder.draft.co_site = "1.5".parse().unwrap();
    builder.handover([2, 1, 2, 0].map(Distance::whole));
    let cells = [
        Cell { co_cell: Some(Distance::whole(3)), ..Cell::new("east", 2).on_site("old tower") },
        Cell::new("barn", 2).allowing([4, 5, 10].map(Channel::whole)),
        Cell::new("west", 1).on_site("old tower"),
    ];
    let [east, barn, west] = cells.map(|cell| builder.cell(cell).unwrap());
    let interference = Requirement::Interference { co: Cost::whole(5), adjacent: Cost::whole(2) };
    for (from, to, requirement) in [
        (east, barn, interference),
        (barn, east, Requirement::Handover),
        (east, barn, interference),
        (west, barn, Requirement::Separation(Distance::whole(4), Price::Hard)),
    ] {
        builder.relate(from, to, requirement).unwrap();
    }
    (builder, [east, barn, west])
}

fn read_back(text: &str) -> Problem {
    let (options, source) =
        (ReadOptions::default(), Source::from_bytes("a.scen".into(), text.into()).unwrap());
    read(&source, &mut Reading::new(&options)).unwrap().build().unwrap()
}

#[test]
fn a_written_scenario_scores_every_plan_as_its_problem_does() {
    let problem = hamlet().0.build().unwrap();
    let (again, mut rng) = (read_back(&scenario_text(&problem).unwrap()), Rng::new(1, 0));
    for _ in 0..500 {
        let channels = (0..problem.transmitters()).map(|_| Some(Channel::whole(2 + rng.below(11) as i32)));
        let plan = Plan::new(channels.collect());
        assert_eq!(again.score(&plan), problem.score(&plan), "{plan:?}");
    }
}

#[test]
fn a_written_scenario_has_a_plain_id_whole_numbers_and_one_block_for_each_relation() {
    let text = scenario_text(&hamlet().0.build().unwrap()).unwrap();
    for item in [
        "SCENARIO_ID Upper_Hamlet__2nd_try_;",
        "NETWORK_TYPE GSM900;",
        "GLOBALLY_BLOCKED_CHANNELS 7 8;",
        "CO_SITE_SEPARATION 2;",
        "DEFAULT_CO_CELL_SEPARATION 1;",
        "SITE_LOCATIONS 0;",
        "east { old_tower; 1; 2;",
        "east barn { DA 10 4; }",
    ] {
        assert!(text.contains(item), "no {item} in {text}");
    }
}

#[test]
fn what_a_scenario_cannot_hold_is_refused_by_name() {
    let refusal = |change: &dyn Fn(&mut ProblemBuilder, [CellId; 3])| {
        let (mut builder, cells) = hamlet();
        change(&mut builder, cells);
        scenario_text(&builder.build().unwrap()).unwrap_err().to_string()
    };
    let one = Distance::whole(1);
    let soft = Requirement::Separation(one, Price::Penalty(Cost::whole(1)));
    let halves = Spectrum::of(["1", "1.5"].iter().map(|text| text.parse().unwrap()).collect());
    for (message, cause) in [
        (refusal(&|builder, _| _ = builder.objective(Objective::Span)), "objective"),
        (refusal(&|builder, _| builder.draft.spectrum = halves.clone()), "the channel 1.5"),
        (refusal(&|builder, cells| builder.triple(cells, one, None).unwrap()), "intermodulation"),
        (refusal(&|builder, [a, b, _]| builder.relate(a, b, soft).unwrap()), "at a cost"),
        (
            refusal(&|builder, [a, _, b]| {
                builder.relate(a, b, Requirement::Separation(one, Price::Hard)).unwrap()
            }),
            "a separation below",
        ),
        (refusal(&|builder, _| _ = builder.cell(Cell::new("old tower", 1))), "with no site"),
        (
            refusal(&|builder, _| {
                ["a b", "a,b"].into_iter().for_each(|name| _ = builder.cell(Cell::new(name, 1)))
            }),
            "the COST 259 ID \"a_b\"",
        ),
    ] {
        assert!(message.contains(cause), "{message}");
    }
}
