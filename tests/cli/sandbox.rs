//! An empty folder to run the command in.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_freqplan");

pub struct Sandbox(tempfile::TempDir);

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// A file of this repository.
pub fn repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).display().to_string()
}

/// Waits for something that another process is about to do.
pub fn eventually(what: &str, mut happened: impl FnMut() -> bool) {
    let started = Instant::now();
    while !happened() {
        assert!(started.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Arguments are split at spaces. `@/` stands for the repository, and `%20` for a space.
    pub fn program(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        let arguments = arguments
            .split_whitespace()
            .map(|word| word.strip_prefix("@/").map_or(word.replace("%20", " "), repository));
        command
            .args(arguments)
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// A search gets a fixed seed, unless it may have one of its own.
    pub fn command(&self, arguments: &str) -> Command {
        let needs_seed = arguments.starts_with("solve ")
            && !arguments.contains("--seed")
            && !arguments.contains("--config");
        let seeded = arguments.replacen("solve ", "solve --seed 1 ", usize::from(needs_seed));
        self.program(BINARY, &seeded)
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Ran {
        self.run(arguments).expect(0, "")
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.ok(&format!("{arguments} --json")).json()
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code().unwrap_or(-1), out, err }
    }
}

impl Ran {
    /// Checks the exit code, and that standard error has `message` in it.
    #[track_caller]
    pub fn expect(self, code: i32, message: &str) -> Self {
        assert!(
            self.code == code && self.err.contains(message),
            "expected {code} and {message:?}, and got {}:\n{}{}",
            self.code,
            self.err,
            self.out
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

/// The fields of a summary that describe the plan.
pub fn figures(summary: &Value) -> Vec<Value> {
    let keys = [
        "feasible",
        "hard_violations",
        "unassigned",
        "objective",
        "value",
        "interference",
        "span",
        "highest",
        "order",
    ];
    keys.map(|key| summary.get(key).unwrap_or_else(|| panic!("no {key} in {summary}")).clone()).into()
}
