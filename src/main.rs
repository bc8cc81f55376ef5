//! The `freqplan` command.

fn main() -> std::process::ExitCode {
    freqplan::command_line(freqplan::Registry::default())
}
