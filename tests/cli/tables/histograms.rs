use super::{convert, problem, relations};
use crate::sandbox::Sandbox;

fn histograms(rows: &str) -> Sandbox {
    let settings = "channels = \"1-9\"\nrelations = { file = \"h.txt\", ci_threshold = 12 }";
    let sandbox = problem(settings, "cell,traffic\nA,\nB,10");
    sandbox.write("h.txt", rows);
    sandbox
}

#[test]
fn costs_are_the_interpolated_chances_of_missing_the_two_thresholds() {
    let layouts = [
        "# Fields:\n#Victim\tInterferer\tType\tValues\nA\tB\tBCCH,TCH\t-10 1 0 0.9 10 0.8 20 0.3",
        "A;B;BCCH,TCH;-10 1 0 0,9 10 0,8 20 0,3",
        "A,B,BCCH,TCH,-10,1,0,0.9,10,0.8,20,0.3",
        "A  B  TCH  20 .3 10 .8 0 .9 -10 1",
        "A|B|-10 1 0 0.9 10 0.8 20 0.3\nB|A|TCH|",
    ];
    for rows in layouts {
        let sandbox = histograms(rows);
        assert!(!convert(&sandbox).err.contains("warning"), "{rows}");
        assert_eq!(relations(&sandbox, ["from", "to", "co", "adjacent"]), ["A,B,0.3,0.04"], "{rows}");
    }
}

#[test]
fn the_worst_type_counts_and_a_histogram_may_end_where_all_is_certain() {
    let sandbox = histograms("B;A;BCCH;-6 0.98 12 0.9\nB;A;TCH;-6 0.99 12 0.5\nA;B;TCH;0 1 9 0");
    convert(&sandbox);
    assert_eq!(relations(&sandbox, ["from", "co", "adjacent"]), ["A,1,", "B,5,0.2"]);
}

#[test]
fn what_is_no_histogram_is_refused_with_its_line() {
    let faults = [
        ("A;B;TCH;-6 0.9 12", "this has 3 numbers"),
        ("A;B;TCH;-6 99 12 80", "a probability is from 0 to 1, and this is 99"),
        ("A;B;TCH;-6 0.1 12 0.8", "12 dB cannot be reached more often than -6 dB"),
        ("A;B;TCH;9 0.9 9 0.8", "the threshold 9 dB is there twice"),
        ("A;B;TCH;9 0.9 12 x", "\"x\" is not a number"),
        ("A;B;TCH;NaN 1", "this has 1 number"),
        ("B;A;TCH;-6 1 12 0.5", "a histogram of this type already"),
        ("A;B;TCH;0 0.9 12 0.5", "does not span -6 to 12 dB"),
        ("A;B;TCH;-6 0.9 9 0.5", "does not span -6 to 12 dB"),
    ];
    for (row, cause) in faults {
        histograms(&format!("B;A;TCH;-6 1 12 0.5\n{row}"))
            .run("info .")
            .expect(2, "h.txt:2: ")
            .expect(2, cause);
    }
}
