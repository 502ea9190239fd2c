//! The command line: arguments, the disk and the terminal.

mod args;
mod calculator;
mod changes;
mod check;
mod explain;
mod flags;
mod migrate;
mod prompt;
mod rewrite;
mod selection;
mod targets;
mod terminal;
mod transaction;
mod write;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};

/// How a run ends. Each is worse than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    Found = 1,
    Failed = 2,
    /// As a shell reports a program that Ctrl-C ended.
    Interrupted = 130,
}

impl Status {
    fn of(errors: &[String], has_found: bool) -> Self {
        match (errors, has_found) {
            ([], false) => Self::Done,
            ([], true) => Self::Found,
            _ => Self::Failed,
        }
    }
}

/// Why a run cannot go on.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Message(String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

pub(crate) fn main() -> ExitCode {
    let mut out = terminal::Output::new();
    let result = run(Cli::parse_from(args::arguments()).command, &mut out)
        .and_then(|status| Ok(out.flush().map(|()| status)?));
    let status = result.unwrap_or_else(|failure| {
        terminal::error(&failure.to_string());
        if crate::typeset::is_interrupted() { Status::Interrupted } else { Status::Failed }
    });
    ExitCode::from(status as u8)
}

fn run(command: Command, out: &mut terminal::Output) -> Result<Status, Failure> {
    match command {
        Command::Rewrite(args) => return rewrite::run(&args, out),
        Command::Migrate(args) => return migrate::run(&args, out),
        Command::Check(args) => return check::run(&args, out),
        Command::Eval(args) => return calculator::run(&args, out),
        Command::Server { .. } => return Ok(Status::of(&[], !crate::server::serve(out)?)),
        Command::Explain(args) => explain::run(&args, out)?,
        Command::Completions { shell } => clap_complete::generate(shell, &mut Cli::command(), "texcalc", out),
        Command::Man => explain::man_page(out)?,
    }
    Ok(Status::Done)
}
