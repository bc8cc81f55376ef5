use super::assert_reads_as;
use crate::sandbox::Sandbox;

const MATRIX: &str = "5 2 0\n2 4 1\n0 1 6\n";

#[test]
fn other_ways_to_write_demands_and_a_matrix_give_the_same_problem() {
    let sandbox = Sandbox::new();
    sandbox.write("clean.cap", format!("2 3 4\n{MATRIX}"));
    for (text, warning) in [
        (format!("2,3,4\n{}", MATRIX.replace(' ', ",")), ""),
        (format!("3\n2 3 4\n{MATRIX}"), ""),
        (
            format!(
                "Title: bay 7\nNumber of cells: 3\nDemand vector\n2 3\n4\n\nCompatibility matrix\n{MATRIX}"
            ),
            "",
        ),
        (format!("SEPARATIONS:\n{MATRIX}DEMANDS: 2; 3; 4\n"), ""),
        ("n = 3\nD = [2, 3, 4]\nC = [[5, 2, 0], [2, 4, 1], [0, 1, 6]]\n".into(), ""),
        ("Demands: 2 3 4\nSeparations:\n5\n2 4\n0 1 6\n".into(), ""),
        (format!("Demands: 2 3 4\nTotal demand: 9\nSeparations:\n{MATRIX}"), ""),
    ] {
        assert_reads_as(sandbox.write("a.txt", text), "a.txt", "clean.cap", warning);
    }
}

#[test]
fn parts_that_do_not_fit_together_are_refused() {
    let sandbox = Sandbox::new();
    for (text, cause) in [
        (format!("Cells: 4\nDemands: 2 3 4\nSeparations:\n{MATRIX}"), "a.cap:1: 4 cells are announced"),
        (format!("4\n2 3 4\n{MATRIX}"), "a.cap:1: 4 cells are announced"),
        (format!("Demands: 2 3 4\nDistances:\n{MATRIX}"), "a.cap:3: these numbers are under neither"),
        (format!("Demands: 2 3 4\nDemands: 1 1 1\nSeparations:\n{MATRIX}"), "6 demands need 6 rows"),
        (
            format!("Demands: 2 3 4\nCo-site: 7\nSeparations:\n{MATRIX}"),
            "a.cap:2: \"Co-site: 7\" may be a rule",
        ),
        (format!("Separations:\n{MATRIX}"), "there are no demands"),
    ] {
        sandbox.write("a.cap", text).run("info a.cap").expect(2, cause);
    }
}
