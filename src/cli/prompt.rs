//! The calculator at a terminal, with history and completion.

use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::Failure;
use super::terminal;
use crate::eval::balance;

/// What runs the statements that are typed.
pub(super) trait Statements {
    /// The commands that it knows, without their backslashes.
    fn names(&self) -> Vec<String>;

    fn run(&mut self, statement: &str) -> std::io::Result<()>;
}

/// The commands that can be completed, without their backslashes.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let Some((before, begun)) = line[..position].rsplit_once('\\') else { return Ok((position, Vec::new())) };
        let mut names: Vec<_> = self
            .0
            .iter()
            .filter(|name| name.starts_with(begun) && (begun.contains('@') || !name.contains('@')))
            .cloned()
            .collect();
        names.sort();
        names.dedup();
        Ok((before.len() + 1, names))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("texcalc");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

pub(super) fn run(calculator: &mut impl Statements) -> Result<(), Failure> {
    let failed = |error: ReadlineError| Failure::Message(format!("cannot use the terminal: {error}"));
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
    let mut editor = Editor::<Names, DefaultHistory>::with_config(config).map_err(failed)?;
    // The calculator works without its history, so a failure to keep it is not worth a message.
    let history = history_file();
    let _ = history.as_ref().map(|path| editor.load_history(path));
    terminal::say("Expressions or LaTeX statements. \\ans: last result. Tab completes, Ctrl-D ends.");
    let (mut statement, mut open) = (String::new(), 0);
    loop {
        editor.set_helper(Some(Names(calculator.names())));
        match editor.readline(if statement.is_empty() { "> " } else { ". " }) {
            Ok(line) if statement.is_empty() && matches!(line.trim(), "quit" | "exit") => break,
            Ok(line) => {
                open += line.lines().map(|line| balance(line.as_bytes())).sum::<isize>();
                statement.extend([&line, "\n"]);
            }
            Err(ReadlineError::Interrupted) => (statement, open) = (String::new(), 0),
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(failed(error)),
        }
        if open <= 0 {
            calculator.run(&std::mem::take(&mut statement))?;
            open = 0;
        }
    }
    let _ = history.as_ref().map(|path| editor.save_history(path));
    Ok(())
}
