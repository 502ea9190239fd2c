//! The command line. This is the only floor that does I/O.

mod args;
mod asked;
mod calculator;
mod check;
mod config;
mod diff;
mod explain;
mod file;
mod formats;
mod gather;
mod groups;
mod neighbours;
mod options;
mod parallel;
mod pipeline;
mod project;
mod prompt;
mod rewrite;
mod snippet;
mod summary;
mod targets;
mod terminal;
mod tree;
mod verify;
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
}

/// Why a run cannot go on.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Message(String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

pub(crate) fn main() -> ExitCode {
    let mut out = terminal::Output::new();
    let result = run(Cli::parse_from(args::arguments()).command, &mut out)
        .and_then(|status| Ok(out.flush().map(|()| status)?));
    let status = result.unwrap_or_else(|failure| {
        terminal::error(&failure.to_string());
        Status::Failed
    });
    ExitCode::from(status as u8)
}

fn run(command: Command, out: &mut terminal::Output) -> Result<Status, Failure> {
    match command {
        Command::Rewrite(args) => return rewrite::run(&args, out),
        Command::Check(args) => return check::run(&args, out),
        Command::Eval(args) => return calculator::run(&args, out),
        Command::Explain(args) => explain::run(&args, out)?,
        Command::Completions { shell } => clap_complete::generate(shell, &mut Cli::command(), "texcalc", out),
        Command::Man => explain::man_page(out)?,
    }
    Ok(Status::Done)
}
