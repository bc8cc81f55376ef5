//! Scans of the spectrum, as receivers and their programs save them.

use crate::sandbox::Sandbox;

const TENTHS: &str = "470-471 step 0.1";

/// One microphone on these channels, with a scan that has these further keys.
fn scanned(channels: &str, keys: &str, scan: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let problem =
        format!("channels = \"{channels}\"\ncells = \"cells.csv\"\nscan = {{ file = \"scan.csv\", {keys} }}");
    sandbox.write("problem.toml", problem).write("cells.csv", "cell\nA").write("scan.csv", scan);
    sandbox
}

/// The channels that are left, in kHz above 470 MHz.
#[track_caller]
fn free(sandbox: &Sandbox) -> Vec<i64> {
    assert_eq!(sandbox.ok("convert . --out read --quiet").err, "");
    let problem: toml::Table = sandbox.read("read/problem.toml").parse().unwrap();
    let text = problem["channels"].as_str().unwrap();
    let kilohertz = |text: &str| (text.trim().parse::<f64>().unwrap() * 1000.0).round() as i64;
    let stated = problem.get("step").map_or(1000, |step| kilohertz(step.to_string().trim_matches('"')));
    let (list, step) = text.split_once("step").map_or((text, stated), |(list, step)| (list, kilohertz(step)));
    let range = |part: &str| {
        let (low, high) = part.split_once('-').unwrap_or((part, part));
        (kilohertz(low) - 470_000..=kilohertz(high) - 470_000).step_by(step as usize)
    };
    list.split(',').flat_map(range).collect()
}

/// Readings from `start` kHz on, each `x` loud and each `.` quiet. A space has none.
fn sweep(start: i64, step: i64, levels: &str) -> String {
    let row = |(index, level): (i64, char)| match level {
        ' ' => String::new(),
        _ => format!("{},{}\n", start + index * step, if level == 'x' { -50 } else { -100 }),
    };
    (0..).zip(levels.chars()).map(row).collect()
}

#[test]
fn a_scan_blocks_the_same_however_it_was_saved() {
    for scan in [
        "470.4,-99\n470.5,-60\n470.6,-99\n",
        "470.600, -99\n470.500, -60\n470.400, -99\n",
        "470400,-99.5\r\n470500,-60.1\r\n470600,-99\r\n",
        "470400;;-99\n470500;;-60\n470600;;-99\n",
        "Frequency [MHz];Level [dBm]\n470,4;-99,5\n470,5;-60,1\n470,6;-99\n",
        "\"470,4\",\"-99,5\"\n\"470,5\",\"-60,1\"\n\"470,6\",\"-99\"\n",
        "Model\tX 100\nRBW\t25 kHz\n\nFreq (Hz)\tdBm\n4.704e8\t-99\n4.705e8\t-60\n4.706e8\t-99\n",
        "# Freq (Hz) Level (dBm)\n4.704e8  -99\n4.705e8  -60\n4.706e8  -99\n",
        "dBm,MHz\n-99,470.4\n-60,470.5\n-99,470.6\n",
        "No.,Time,Frequency,RBW (kHz),Amplitude\n1,9:00,470.4,25,-99\n2,9:00,470.5,25,-60\n3,9:01,470.6,25,-99\n",
        "Frequency,Average,Max hold,Limit (dBm)\n470.4,-99,-95,0\n470.5,-99,-60,0\n470.6,-99,-95,0\n",
        "Frequency;RF level (%);RF level\n470400;;-99 dBm\n470500;;-60 dBm\n470600;;-99 dBm\n",
    ] {
        let sandbox = scanned(TENTHS, "above = -85, guard = 0.1, unscanned = \"free\"", scan);
        assert_eq!(free(&sandbox), [0, 100, 200, 300, 700, 800, 900, 1000], "{scan}");
        assert_eq!(free(&scanned(TENTHS, "above = -85", scan)), [400, 600], "{scan}");
    }
}

#[test]
fn a_reading_stands_for_its_whole_bin() {
    let left = |channels, scan: String| free(&scanned(channels, "above = -85", &scan));
    assert_eq!(left(TENTHS, sweep(469_500, 500, "..x..")), [0, 100, 200, 800, 900, 1000]);
    // The step is that of the readings nearby.
    assert_eq!(
        left(TENTHS, sweep(469_950, 25, &".".repeat(9)) + &sweep(470_550, 400, "x..")),
        [0, 100, 200, 300, 800, 900, 1000]
    );
    // So coarse a sweep does not show where between two readings a signal ends.
    assert_eq!(left("470-476 step 0.5", sweep(469_000, 2000, "..x..")), [0, 500, 1000, 5000, 5500, 6000]);
}

#[test]
fn the_loudest_reading_wins() {
    let (fine, coarse) = (sweep(470_000, 100, "..........x"), sweep(469_500, 500, "..x.."));
    for scan in [format!("{fine}{coarse}"), format!("{coarse}{fine}")] {
        assert_eq!(free(&scanned(TENTHS, "above = -85", &scan)), [0, 100, 200, 800, 900]);
    }
    let repeated = "470,-99\n470.5,-99\n470.5,-50\n470.5,-99\n471,-99";
    assert_eq!(free(&scanned(TENTHS, "above = -85", repeated)), [0, 100, 200, 800, 900, 1000]);
}

#[test]
fn what_no_scan_measured_is_blocked() {
    let holed = sweep(470_000, 100, "...   ...");
    let sandbox = scanned(TENTHS, "above = -85", &holed);
    assert_eq!(free(&sandbox), [0, 100, 200, 600, 700, 800]);

    let both = "[{ file = \"scan.csv\", above = -85 }, { file = \"more.csv\", above = -85 }]";
    sandbox.write("problem.toml", format!("channels = \"{TENTHS}\"\ncells = \"cells.csv\"\nscan = {both}"));
    sandbox.write("more.csv", sweep(470_200, 100, "x.."));
    assert_eq!(free(&sandbox), [0, 100, 300, 400, 600, 700, 800]);

    let blank = "MHz,dBm\n470,-99\n470.1,\n470.2,-99\n";
    assert_eq!(free(&scanned(TENTHS, "above = -85", blank)), [0, 200]);
    let peaks = "470.1,-50\n470.3,-50\n471,-50";
    scanned(TENTHS, "above = -85", peaks).run("info .").expect(2, "unscanned = \"free\"");
    let sandbox = scanned(TENTHS, "above = -85, unscanned = \"free\"", peaks);
    assert_eq!(free(&sandbox), [0, 200, 400, 500, 600, 700, 800, 900]);
}

#[test]
fn wsm_is_read_by_its_level_in_decibels_and_not_its_footer() {
    let scan = "Receiver;Stage left\nRFUnit;dB\n\nFrequency Range [kHz];470000;470300;100\n\
                Frequency;RF level (%);RF level;Memory (%);Memory;Squelch (%);Squelch\n\
                470000;20;8;;;50;20\n470100;60;24;;;50;20\n470200;20;8;;;50;20\n470300;5;2;;;50;20\n\n\
                Marker;0\nIndex;Comment\n\nScales;2\nLevel (%);Level (units)\n25;10\n100;40\n";
    assert_eq!(free(&scanned(TENTHS, "above = 12", scan)), [0, 200, 300]);
    scanned("470-470.3 step 0.1", "above = -85", scan).run("info .").expect(2, "from 2 to 24");
}

#[test]
fn rtl_power_gives_each_bin_its_loudest_sweep() {
    let scan = "2025-05-01, 18:00:00, 470000000, 470400000, 100000.00, 8, -30, -30, -30, -5, -5\n\
                2025-05-01, 18:00:00, 470400000, 470800000, 100000.00, 8, -30, -30, -30, -30, -30\n\
                2025-05-01, 18:00:10, 470000000, 470400000, 100000.00, 8, -30, -5, nan, -30, -30\n";
    assert_eq!(free(&scanned(TENTHS, "above = -20", scan)), [0, 200, 400, 500, 600, 700, 800]);
    scanned(TENTHS, "above = -20", &format!("{scan}2025-05-01, 18:00:10, 4704"))
        .run("info .")
        .expect(2, "scan.csv:4");
}

#[test]
fn shure_gives_each_frequency_its_loudest_set_and_no_data_is_not_quiet() {
    let tags = |tag: &str, values: &str| -> String {
        values.split(' ').map(|value| format!("<{tag}>{value}</{tag}>\n")).collect()
    };
    let set = |levels| format!("<data_set freq_units=\"KHz\">{}</data_set>", tags("v", levels));
    let file = |second| {
        format!(
            "<?xml version=\"1.0\"?>\n<scan_data_source><data_sets no_data_value=\"-140\"><freq_set>{}</freq_set>{}{}\
             </data_sets></scan_data_source>",
            tags("f", "470000 470100 470200 470300 470400"),
            set("-99 -60 -99 -140 -140"),
            set(second)
        )
    };
    assert_eq!(free(&scanned(TENTHS, "above = -85", &file("-99 -99 -60 -140 -99"))), [0, 400]);
    scanned(TENTHS, "above = -85", &file("-99 -99")).run("info .").expect(2, "2 levels end here, for 5");
}

#[test]
fn a_scan_that_may_be_misread_is_refused_at_its_line() {
    for (scan, place, cause) in [
        ("470400000,-99\n470500000,-60", "scan.csv:1", "they look like Hz"),
        ("470.4,-99\n470500,-60\n470.6,-99", "scan.csv:2", "not in the unit of the others"),
        ("-99,470.4\n-60,470.5", "scan.csv:1", "head the columns"),
        ("470.4,25,-99\n470.5,25,-60", "scan.csv:1", "may be the level"),
        ("Frequency,A,B\n470.4,25,-99", "scan.csv:1", "cannot be told"),
        ("Start freq,Stop freq,Level\n470.4,470.9,-99", "scan.csv:1", "cannot be told"),
        ("MHz,dBm\n470,4,-99", "scan.csv:2", "expected a frequency and a level"),
        ("MHz,dBm\n470.4,-99\n470.5,-6O", "scan.csv:3", "expected a frequency and a level"),
    ] {
        scanned(TENTHS, "above = -85", scan).run("info .").expect(2, place).expect(2, cause);
    }
    scanned(TENTHS, "above = 85", &sweep(470_000, 500, ".x."))
        .run("info .")
        .expect(2, "is above = 85 in their unit?");
}
