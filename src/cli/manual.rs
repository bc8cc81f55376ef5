//! `completions` and `man`, both made from the definitions of the flags.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use super::args::{Cli, Completions};
use super::output::{Console, DONE};
use crate::error::{Error, Result};

const EXIT_STATUS: &str = r#".SH "EXIT STATUS"
.IP 0
Done. For solve, resume and check, the plan is complete and breaks no hard rule.
.IP 1
The plan is infeasible, or the problem is impossible.
.IP 2
Bad input or usage, found before any search.
.IP 3
The run failed.
.IP "130, 143"
Stopped by SIGINT, or by SIGTERM or SIGXCPU, with the plan and the checkpoint written.
"#;

pub fn completions(args: &Completions, console: Console) -> Result<u8> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "freqplan", &mut script);
    console.print(&String::from_utf8_lossy(&script)).map(|()| DONE)
}

pub fn man(console: Console) -> Result<u8> {
    let page = page().map_err(|error| Error::failed(format!("the manual page cannot be made: {error}")))?;
    console.print(&page).map(|()| DONE)
}

/// One page, with a section for each command.
fn page() -> io::Result<String> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let (overview, mut page) = (Man::new(program.clone()), Vec::new());
    overview.render_title(&mut page)?;
    overview.render_name_section(&mut page)?;
    overview.render_synopsis_section(&mut page)?;
    overview.render_options_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned();
    for command in program.get_subcommands() {
        let (manual, mut section) = (Man::new(command.clone()), Vec::new());
        manual.render_synopsis_section(&mut section)?;
        manual.render_description_section(&mut section)?;
        manual.render_options_section(&mut section)?;
        page += &format!(".SH \"FREQPLAN {}\"\n", command.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ");
    }
    Ok(page + EXIT_STATUS)
}
