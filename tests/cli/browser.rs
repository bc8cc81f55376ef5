//! The pages in a real browser. These need `chromium` on the path, or its name in `FREQPLAN_BROWSER`.

use crate::sandbox::{Ran, Sandbox};

/// Loads a page, runs `probe` in it, and returns what that gives, or any error of the page's own script.
fn render(sandbox: &Sandbox, page: &str, probe: &str) -> String {
    let text = sandbox.read(page);
    assert!(!text.contains("http://") && !text.contains("https://"), "the page needs the network");
    let watch = "<script>window.onerror = (message) => { window.failure = message; };</script>";
    let report = format!("<script>document.title = window.failure ?? (() => {{ {probe} }})();</script>");
    sandbox.write(
        "probe.html",
        text.replace("<body>", &format!("<body>{watch}")).replace("</body>", &format!("{report}</body>")),
    );
    let is_root = Ran::from(sandbox.program("id", "-u").output().unwrap()).out.trim() == "0";
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    let arguments = format!(
        "{flags} --user-data-dir=profile --window-size=1200,900 {} --dump-dom probe.html",
        if is_root { "--no-sandbox" } else { "" }
    );
    let browser = std::env::var("FREQPLAN_BROWSER").unwrap_or("chromium".into());
    let dom = Ran::from(sandbox.program(&browser, &arguments).output().unwrap()).out;
    dom.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>")).expect("a page").0.into()
}

#[test]
#[ignore = "needs a browser"]
fn the_map_draws_every_cell_and_answers_a_click() {
    let sandbox = Sandbox::new();
    let click = "const box = canvas.getBoundingClientRect(), [x, y] = projection()(cells[1], 0.6 * radius());
        canvas.dispatchEvent(new MouseEvent('click', { clientX: box.left + x, clientY: box.top + y }));
        return canvas.dataset.drawn + ' ' + details.querySelector('h3').textContent.slice(0, 5);";
    sandbox.ok("generate gsm --cells 10000 --out large.scen");
    for (problem, expected) in
        [("builtin:city", "300 S001-"), ("large.scen", "10000 S001-"), ("@/examples/microphones", "24 Mic 2")]
    {
        sandbox.run(&format!("solve {problem} --work 1e8 --seed 1 --report page.html"));
        assert_eq!(render(&sandbox, "page.html", click), expected);
    }
}

#[test]
#[ignore = "needs a browser"]
fn a_comparison_draws_its_three_charts() {
    let sandbox = Sandbox::new();
    sandbox.ok("compare builtin:philadelphia-4 --algorithm weighting,ga --seeds 3 --work 1e8");
    let drawn = "const seen = (figure) => [...figure.querySelectorAll('polyline, circle')].filter((mark) => mark.getBoundingClientRect().width > 1);
        return [...document.querySelectorAll('figure')].map((figure) => seen(figure).length).join();";
    assert_eq!(render(&sandbox, "results/report.html", drawn), "2,6,2");
}
