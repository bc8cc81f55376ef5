use super::{column, convert, problem, violations};

const BANDS: &str = "channels = \"1-9, 512-520\"\n[bands]\nGSM900 = \"1-124\"\n\"DCS 1800\" = \"512-520\"";

#[test]
fn a_cell_keeps_to_its_band_and_to_its_own_list_also_after_a_conversion() {
    let sandbox = problem(BANDS, "cell,Frequency Band,allowed\nA,gsm 900,\nB,DCS1800,\"5, 515\"");
    convert(&sandbox);
    assert_eq!(column(&sandbox, "cells", "band"), ["GSM900", "DCS 1800"]);
    for problem in [".", "read"] {
        let broken = ["A,1\nB,515", "A,512\nB,515", "A,1\nB,5", "A,1\nB,516"]
            .map(|plan| violations(&sandbox, problem, plan));
        assert_eq!(broken, [0, 1, 1, 1], "{problem}");
    }
}

#[test]
fn a_band_that_is_not_listed_or_blank_or_limits_nothing_is_refused() {
    let unknown = "cells.csv:3: column 2 (band): unknown band \"GSM850\" (did you mean \"GSM900\"?): list it under [bands]";
    problem(BANDS, "cell,band\nA,GSM900\nB,GSM850").run("info .").expect(2, unknown);
    problem(BANDS, "cell\nA").run("info .").expect(2, "cells.csv:1: [bands] needs to know the band");
    problem(BANDS, "cell,band\nA,GSM900\nB,")
        .run("info .")
        .expect(2, "cells.csv:3: column 2 (band): cell \"B\" has no band");
    for (channels, cells) in [("1-9", "A,900\nB,1800"), ("1-9, 512-520", "A,1800")] {
        let sandbox = problem(&format!("channels = \"{channels}\""), format!("cell,band\n{cells}"));
        sandbox.run("info .").expect(2, "add [bands] to the problem");
    }
    assert!(!problem("channels = \"1-9\"", "cell,band\nA,900\nB,900").ok("info .").err.contains("[bands]"));
}
