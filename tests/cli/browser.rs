//! The pages in a real browser. These need `chromium` on the path, or its name in `FREQPLAN_BROWSER`.

use serde_json::json;

use crate::reports::{edit, town, town_of_markup};
use crate::sandbox::{Ran, Sandbox};

/// The widths of a window, in CSS pixels.
const DESKTOP: u32 = 1200;
const PHONE: u32 = 360;

/// Loads a page, runs `probe` in it, and returns what that gives, or any error of the page's own script.
///
/// Chromium has no window as narrow as a phone, so the page is in a frame. Its clock runs as fast as it can, and a timer
/// keeps it from running out while the probe waits for something.
fn render(sandbox: &Sandbox, page: &str, width: u32, probe: &str) -> String {
    let text = sandbox.read(page);
    assert!(!text.contains("http://") && !text.contains("https://"), "the page needs the network");
    let watch = "<script>window.onerror = (message) => { window.failure = message; };</script>";
    let report = format!(
        "<script>onload = () => setTimeout(() => (async () => {{ {probe} }})().catch(String)
            .then((answer) => parent.postMessage(window.failure ?? answer, '*')));</script>"
    );
    sandbox.write(
        "probe.html",
        text.replace("<body>", &format!("<body>{watch}")).replace("</body>", &format!("{report}</body>")),
    );
    let frame = format!(
        "<title>no answer</title><script>const timer = setInterval(() => {{}}, 4);
        onmessage = ({{ data }}) => {{ document.title = data; clearInterval(timer); }};</script>
        <iframe src='probe.html' width='{width}' height='800'></iframe>"
    );
    sandbox.write("frame.html", format!("<meta charset='utf-8'>{frame}"));
    let is_root = Ran::from(sandbox.program("id", "-u").output().unwrap()).out.trim() == "0";
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    let arguments = format!(
        "{flags} --user-data-dir=profile --window-size=1300,900 --virtual-time-budget=9000000 {} --dump-dom frame.html",
        if is_root { "--no-sandbox" } else { "" }
    );
    let browser = std::env::var("FREQPLAN_BROWSER").unwrap_or("chromium".into());
    let dom = Ran::from(sandbox.program(&browser, &arguments).output().unwrap()).out;
    dom.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>")).expect("a page").0.into()
}

/// What probes have in common. They act on the page as a user would, and read what it then shows.
const HELPERS: &str = "
    const named = (name) => cells.find((cell) => cell.cell === name);
    const click = ([x, y]) => {
        const box = canvas.getBoundingClientRect();
        canvas.dispatchEvent(new MouseEvent('click', { clientX: box.left + x, clientY: box.top + y }));
    };
    const set = (id, value) => ['input', 'change'].forEach((kind) => Object.assign(byId(id), { value }).dispatchEvent(new Event(kind)));
    const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent).join();
    const back = () => new Promise((done) => (addEventListener('popstate', () => done(texts('#details h3')), { once: true }), history.back()));
    const rows = () => texts('#plan-table td:first-child');
    const pixel = ([x, y]) => '#' + [...canvas.getContext('2d').getImageData(x, y, 1, 1).data.slice(0, 3)].map((part) => part.toString(16).padStart(2, '0')).join('');
    const painted = (point, names) => names.find((name) => getComputedStyle(document.body).getPropertyValue('--' + name) === pixel(point)) ?? 'nothing';
";

#[track_caller]
fn expect(sandbox: &Sandbox, page: &str, probes: &[(&str, &str)]) {
    expect_at(sandbox, page, DESKTOP, probes);
}

/// The same on a desktop and on a phone, after a check that the page fits both.
#[track_caller]
fn expect_everywhere(sandbox: &Sandbox, page: &str, probes: &[(&str, &str)]) {
    // Whatever reaches beyond the window has to be in a box that scrolls, and that shows a shadow while it can.
    let overflowing = "const edge = document.documentElement.clientWidth;
        const isReachable = (node) => getComputedStyle(node.closest('.scroll, .chart div') ?? node).backgroundAttachment.includes('local');
        [...document.querySelectorAll('main, table, svg, canvas, .card, .scroll, label')]
            .filter((node) => node.getBoundingClientRect().right > edge && (node.matches('.scroll') || !isReachable(node)))
            .map((node) => node.tagName).join() + (document.documentElement.scrollWidth > edge ? ' page' : '')";
    for width in [DESKTOP, PHONE] {
        expect_at(sandbox, page, width, &[probes, &[(overflowing, "")]].concat());
    }
}

/// Runs each probe in turn on one page, and checks what it gives.
#[track_caller]
fn expect_at(sandbox: &Sandbox, page: &str, width: u32, probes: &[(&str, &str)]) {
    let calls: Vec<String> =
        probes.iter().map(|(probe, _)| format!("await eval({})", json!(probe))).collect();
    let answers = render(sandbox, page, width, &format!("{HELPERS} return [{}].join('|');", calls.join(",")));
    let answers = answers.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    let expected: Vec<&str> = probes.iter().map(|&(_, expected)| expected).collect();
    assert_eq!(answers.split('|').collect::<Vec<_>>(), expected, "at a width of {width}");
}

#[test]
#[ignore = "needs a browser"]
fn the_map_draws_every_cell_and_answers_a_click() {
    let sandbox = Sandbox::new();
    let click = "click(view.anchor(cells[1])); canvas.dataset.drawn + ' ' + texts('#details h3').slice(0, 5)";
    for (problem, expected) in [
        ("builtin:city", "300 S001-"),
        ("@/examples/microwave", "20 Birch"),
        ("@/examples/microphones", "24 Mic 2"),
    ] {
        sandbox.run(&format!("solve {problem} --work 1e5 --algorithm greedy --no-bound --report page.html"));
        expect(&sandbox, "page.html", &[(click, expected)]);
    }
}

#[test]
#[ignore = "needs a browser"]
fn the_map_has_true_azimuths_a_scale_a_key_and_a_band_filter() {
    let sandbox = town();
    sandbox.ok("report . new.csv --from live.csv");
    // East-1 points west, and its site is 1,430 m east of West. There, West-2 has the ring inside that of West-1.
    let around = "const east = named('East-1');
        [0, 90, 260].map((bearing) => painted(view.along(east, bearing, 0.93 * view.radius(east)), ['retuned'])).join()";
    let inside = "click(view.along(cells[0], 90, 0.3 * view.radius(cells[0]))); texts('#details h3')";
    let probes = [
        (around, "nothing,nothing,retuned"),
        ("Math.round((named('East-1').x - named('West-1').x) / 10)", "143"),
        ("/^[125]00 m$/.test(canvas.dataset.scale)", "true"),
        ("texts('#key div')", "unchanged2,retuned2,new1"),
        (inside, "West-2"),
        ("set('band', 'low'); canvas.dataset.drawn + ' ' + texts('#key div')", "3 unchanged1,retuned1,new1"),
        (inside, "West-1"),
        ("set('colouring', 'channel'); texts('#key .chips span')", "1,6"),
        (
            "colourings.map(({ name }) => (set('colouring', name), canvas.dataset.drawn)).join()",
            "3,3,3,3,3,3",
        ),
        (
            "byId('map-before').dataset.drawn + ' ' + (byId('map-before').toDataURL() !== byId('map-after').toDataURL())",
            "5 true",
        ),
    ];
    expect(&sandbox, "report.html", &probes);
}

#[test]
#[ignore = "needs a browser"]
fn a_click_shows_who_shares_a_cells_channels() {
    let sandbox = town();
    sandbox.ok("report . new.csv");
    let colours = "['East-1', 'North-1', 'East-2'].map(named).map((cell) =>
        painted(view.along(cell, cell.bearing + 25, 0.9 * view.ring(cell)[1]), ['shared', 'adjacent', 'absent'])).join()";
    let probes = [
        ("click(view.anchor(named('West-1'))); texts('#details h3')", "West-1"),
        (colours, "adjacent,shared,absent"),
        ("texts('#sharers td')", "East-1,6,1.43 km,1,North-1,1,1.32 km,"),
        (
            "document.querySelector('#details .chips button').click(); texts('#sharers td')",
            "North-1,1,1.32 km,",
        ),
        (colours, "absent,shared,absent"),
        ("click([5, 5]); texts('#details h3')", ""),
    ];
    expect(&sandbox, "report.html", &probes);
}

#[test]
#[ignore = "needs a browser"]
fn links_are_lines_between_their_sites() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve @/examples/microwave --work 1e6 --threads 1 --report page.html");
    let probe = "const [from, to] = ['Alder>Birch', 'Birch>Alder'].map(named);
        [0.12, 0.42, 0.58, 0.88].map((share) => {
            const point = view.place(from.x + share * (to.x - from.x), from.y + share * (to.y - from.y));
            click(point);
            return texts('#details h3') + ' ' + painted(point, ['selected']);
        }).join()";
    let expected = "Alder>Birch selected,Alder>Birch selected,Birch>Alder selected,Birch>Alder selected";
    expect(&sandbox, "page.html", &[(probe, expected)]);
}

#[test]
#[ignore = "needs a browser"]
fn the_table_sorts_and_filters() {
    let sandbox = town();
    sandbox.ok("report . new.csv --from live.csv");
    let sort = |heading: &str| {
        format!(
            "[...document.querySelectorAll('#plan-table th button')].find((button) => button.textContent === '{heading}').click(); rows()"
        )
    };
    let probes = [
        ("texts('#plan-table strong') + ' ' + texts('#plan-table s')", "6,515,520,1 1,512"),
        (&sort("cell"), "East-1,East-2,North-1,West-1,West-2"),
        (&sort("cell"), "West-2,West-1,North-1,East-2,East-1"),
        (&sort("channels"), "West-1,North-1,East-1,West-2,East-2"),
        ("byId('only-changed').click(); rows()", "North-1,East-1,East-2"),
        ("set('table-band', 'low'); rows()", "North-1,East-1"),
        ("set('table-channel', '1'); rows()", "North-1"),
    ];
    expect(&sandbox, "report.html", &probes);
}

#[test]
#[ignore = "needs a browser"]
fn a_large_network_has_labels_once_zoomed_in_and_prints_every_row() {
    let sandbox = Sandbox::new();
    let rows = (0..10_000)
        .map(|cell| format!("C{cell},S{},{},{},{}\n", cell / 2, cell / 2 % 100, cell / 200, cell % 2 * 180));
    let cells = format!("cell,site,x,y,azimuth\n{}Stray,Far,90000,0,0\n", rows.collect::<String>());
    sandbox.write("problem.toml", "channels = '1-9'\ncells = 'cells.csv'").write("cells.csv", cells);
    sandbox.write("plan.csv", "cell,channel\nC5051,7\n").ok("report . plan.csv");
    let probes = [
        ("canvas.dataset.drawn + ' ' + scene.labels.length + ' ' + texts('#strays button')", "10000 0 Stray"),
        ("set('finder', 'c5051'); ['S2525', '7'].every((text) => scene.labels.includes(text))", "true"),
        (
            "for (let step = 0; step < 4; step++) byId('zoom-in').click(); scene.labels.includes('C5051')",
            "true",
        ),
        ("byId('later-rows').click(); texts('#table-rows')", "Rows 501 to 1,000 of 10,001 cells."),
        ("window.dispatchEvent(new Event('beforeprint')); planTable.tBodies[0].rows.length", "10001"),
        ("window.dispatchEvent(new Event('afterprint')); planTable.tBodies[0].rows.length", "500"),
    ];
    expect(&sandbox, "report.html", &probes);
}

#[test]
#[ignore = "needs a browser"]
fn names_stay_text_wherever_the_script_puts_them() {
    let (sandbox, name) = town_of_markup();
    sandbox.ok("report . new.csv --from live.csv");
    let probes = [
        ("set('colouring', 'band'); texts('#key div:first-of-type span')", name),
        ("select(cells[0]); texts('#details h3')", name),
        ("select(cells[2]); texts('#sharers button')", name),
        ("texts('#plan-table tr:first-child .name')", name),
        ("document.images.length", "0"),
    ];
    expect(&sandbox, "report.html", &probes);
}

#[test]
#[ignore = "needs a browser"]
fn a_comparison_draws_its_charts_and_fits_a_phone() {
    let sandbox = Sandbox::new();
    let contestants = format!(
        "{{ algorithm = 'weighting', name = '{}' }}, {{ algorithm = 'ga', population = [10, 20] }}",
        "W".repeat(90)
    );
    sandbox.write("run.toml", format!("contestant = [{contestants}]"));
    sandbox.ok("compare builtin:philadelphia-[46] --config run.toml --seeds 2 --work 1e7");
    let drawn = "const isDrawn = (figure) => [...figure.querySelectorAll('path')].some((mark) => mark.getBoundingClientRect().width > 1);
        [...document.querySelectorAll('figure')].filter(isDrawn).length";
    // Three charts for each problem, and three for both.
    expect_everywhere(&sandbox, "results/report.html", &[(drawn, "9")]);
}

#[test]
#[ignore = "needs a browser"]
fn a_replan_compares_like_with_like_and_gives_its_reasons() {
    let sandbox = town();
    // The new cell costs far more than all that the retunes gain.
    edit(&sandbox, "relations.csv", "North-1,East-2,,,0", "North-1,West-1,2.5,0,");
    sandbox.ok("report . new.csv --from live.csv");
    let probes = [
        (
            "texts('.card:first-child :is(p, .note)')",
            "1 ▼ 91%,For the 5 transmitters in both plans. The whole new plan has 26.",
        ),
        (
            "texts('#work-order tbody tr:first-child td')",
            "East-1,0,1,6,1,East,6,escapes interference with cell \"West-1\" trx 0",
        ),
        ("texts('#work-order tbody tr:last-child td')", "North-1,0,,1,4,North,-25,comes on the air"),
        ("texts('#audit .columns > :first-child td')", "West-1,0,26,North-1,0,25,East-1,0,1"),
        ("select(named('East-1')); texts('#details .figures td').includes('7 → 1')", "true"),
    ];
    expect_everywhere(&sandbox, "report.html", &probes);
}

#[test]
#[ignore = "needs a browser"]
fn find_back_and_the_wheel_do_what_they_do_elsewhere() {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", "channels = '1-60'\ncells = 'cells.csv'");
    sandbox.write("cells.csv", "cell,x,y\nS047-1,0,0\nS048-1,9,0\nS048-2,9,9\nSt Anne's #1 é,0,9\n");
    sandbox.write("plan.csv", "cell,channel\nS047-1,48\nS048-1,2\nS048-2,4\n").ok("report . plan.csv");
    let wheel = "const zoom = view.zoom;
        const scrolls = canvas.dispatchEvent(new WheelEvent('wheel', { deltaY: -100, cancelable: true }));
        [scrolls, view.zoom > zoom].join()";
    let probes = [
        ("getComputedStyle(canvas).touchAction", "pan-y"),
        (wheel, "true,false"),
        ("click(view.anchor(cells[3])); texts('#details h3')", "St Anne's #1 é"),
        (wheel, "false,true"),
        ("set('table-finder', '048'); rows()", "S048-1,S048-2"),
        (
            "['0', '04', '048'].forEach((text) => set('finder', text)); texts('#next-found, #details h3')",
            "1 of 2 ›,S048-1",
        ),
        ("byId('next-found').click(); texts('#details h3')", "S048-2"),
        ("back()", "S048-1"),
        ("back()", "St Anne's #1 é"),
        ("back()", ""),
    ];
    expect_everywhere(&sandbox, "report.html", &probes);
}

#[test]
#[ignore = "needs a browser"]
fn the_panel_of_an_lte_cell_tells_a_collision_from_a_confusion_and_a_reuse() {
    let sandbox = Sandbox::new();
    let tables = "relations = [{ file = 'neighbours.csv' }, { file = 'costs.csv' }]";
    sandbox
        .write("problem.toml", format!("assign = 'pci'\nchannels = '0-503'\ncells = 'cells.csv'\n{tables}"));
    sandbox.write("cells.csv", "cell,carrier\nA,1\nB,1\nC,1\nD,1\nFar,1\nOther,2\n");
    sandbox.write("neighbours.csv", "from,to\nA,B\nD,A\nD,C\n").write("costs.csv", "from,to,mod3\nA,D,3\n");
    sandbox.write("plan.csv", "cell,channel\nA,7\nB,7\nC,7\nD,10\nFar,7\nOther,7\n").ok("report . plan.csv");
    let figures = "texts('#details .figures :is(th, td)')";
    let probes = [
        (
            "select(named('A')); texts('#sharers :is(h4, button)')",
            "Collides with,B,Is confused with,C,Modulo conflicts,D,Reuse of its PCI, which breaks no rule,Far",
        ),
        (
            figures,
            "Carrier,1,PCI,7,PCI modulo 3,1,Collisions,1,Confusions,1,Interference,3,Broken hard rules,2",
        ),
        ("select(named('Far')); texts('#key div')", "other cells2,reuses its PCI3,selected1"),
        ("/channel/i.test(document.querySelector('main').innerText)", "false"),
    ];
    expect_everywhere(&sandbox, "report.html", &probes);
}

#[test]
#[ignore = "needs a browser"]
fn a_sweep_shows_what_each_further_retune_gains() {
    let sandbox = town();
    sandbox.ok("sweep . --from live.csv --max-changes 0,1,2 --work 1e6 --seed 1 --threads 1 --out sweep");
    let probes = [
        ("texts('tr > :nth-last-child(2)')", "gain per further retune,,7,5"),
        ("texts('svg text').includes('live plan')", "false"),
    ];
    expect_everywhere(&sandbox, "sweep/report.html", &probes);
}

#[test]
#[ignore = "needs a browser"]
fn the_spectrum_of_an_event_is_in_megahertz_and_can_be_read_on_a_phone() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @/examples/microphones --work 1e5 --algorithm greedy --no-bound --report page.html");
    let ticks = "const ticks = [...document.querySelectorAll('#spectrum text[text-anchor]')];
        ticks.length > 3 && ticks.every((tick) => /^\\d+ MHz$/.test(tick.textContent) && tick.getBoundingClientRect().height > 9)";
    expect_everywhere(
        &sandbox,
        "page.html",
        &[(ticks, "true"), ("texts('.zone:first-child th.number')", "MHz")],
    );
}
