use super::assert_reads_as;
use crate::sandbox::Sandbox;

const FILES: [(&str, &str); 4] = [
    ("dom", "1 3 14 28 42\n"),
    ("var", "7 1 14 3\n8 1\n9 1\n"),
    ("ctr", "7 8 C > 14 1\n8 9 C > 0 4\n"),
    ("cst", "a1 = 1000\na4 = 1\nb3 = 10\n"),
];

/// Writes the problem under names in which `KIND` stands for each kind of file.
fn write(sandbox: &Sandbox, pattern: &str) {
    FILES.iter().for_each(|(kind, text)| _ = sandbox.write(&pattern.replace("KIND", kind), text));
}

#[test]
fn a_named_file_picks_its_problem_from_a_shared_folder() {
    for pattern in ["KIND-TAG.TXT", "TAG_KIND.txt", "TAG.KIND"] {
        let (sandbox, name) = (Sandbox::new(), |tag| format!("all/{}", pattern.replace("TAG", tag)));
        write(&sandbox, "clean/KIND.txt");
        write(&sandbox, &name("1"));
        assert_reads_as(&sandbox, "all", "clean", "");
        for (kind, text) in [("dom", "1 1 5\n"), ("var", "1 1\n2 1\n"), ("ctr", "1 2 C > 0 1\n")] {
            sandbox.write(&name("11").replace("KIND", kind), text);
        }
        assert_reads_as(&sandbox, &name("1").replace("KIND", "var"), "clean", "");
        sandbox.run("info all").expect(2, "name a file of the problem that you mean");
        // The costs of the other problem are not borrowed.
        sandbox
            .run(&format!("info {}", name("11").replace("KIND", "dom")))
            .expect(2, "no cst file gives the cost a1");
    }
}

#[test]
fn a_file_without_a_tag_is_shared_and_one_with_another_tag_is_not() {
    let sandbox = Sandbox::new();
    write(&sandbox, "KIND.txt");
    sandbox.write("ctr2.txt", "7 9 C > 0\n");
    let info = sandbox.run("info ctr2.txt --json").expect(0, "").json();
    assert_eq!(info["hard_pairs"], 1);
    std::fs::rename(sandbox.path("var.txt"), sandbox.path("var1.txt")).unwrap();
    sandbox.run("info ctr2.txt").expect(2, "has no var file for the problem \"2\"");
}

#[test]
fn missing_costs_are_asked_for() {
    let sandbox = Sandbox::new();
    write(&sandbox, "bare/KIND.txt");
    std::fs::remove_file(sandbox.path("bare/cst.txt")).unwrap();
    sandbox.run("info bare").expect(2, "var.txt:1: no cst file gives the cost b3");

    sandbox
        .write("bare/cst.txt", "a1 = 5\nb3 = 2\n")
        .run("info bare")
        .expect(2, "ctr.txt:2: no cst file gives the cost a4");
    sandbox.write("plan.csv", "cell,trx,channel\n7,0,14\n8,0,28\n9,0,28\n");
    let checked = sandbox.ok("check bare plan.csv --objective violations --json");
    assert_eq!((checked.json()["value"].as_u64(), &*checked.err), (Some(2), ""));
}
