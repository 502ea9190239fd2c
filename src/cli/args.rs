//! The arguments. `--help`, the completions and the man page are made from these definitions.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::project::{Engine, Format};
use crate::tex::Unit;
use crate::{Target, ValueType};

const EXAMPLES: &str = "Examples:
  texcalc check                       find wrong lengths in this folder
  texcalc rewrite --diff paper.tex    show what would change
  texcalc rewrite paper.tex           change it
  texcalc migrate                     leave calc, with TeX as the judge
  texcalc eval '2cm+3mm'              print 65.44131pt

Exit status: 0 done; 1 something to change, an error found, or a change held back; 2 usage or I/O error.";

const REWRITE_EXAMPLES: &str = "Examples:
  texcalc rewrite --diff .
  pandoc notes.md -s -t latex | texcalc rewrite - > notes.tex
  texcalc rewrite --target latex --hoist-boxes --drop-calc --verify thesis/";

const MIGRATE_EXAMPLES: &str = "Examples:
  texcalc migrate --diff
  texcalc migrate --main thesis.tex --tolerance 0";

const CHECK_EXAMPLES: &str = "Examples:
  texcalc check paper.tex
  texcalc check --fix
  texcalc check --typeset --diff
  texcalc check --format github --with-packages .";

/// The heading of the flags that shape what `check` says.
const REPORT: &str = "The report";

const EVAL_EXAMPLES: &str = r"Examples:
  texcalc eval '7/2'
  texcalc eval --set '\textwidth=345pt' --unit cm '(\textwidth-2cm)/3'
  texcalc eval --in paper.tex --steps '\gutter/3'
  texcalc eval --file layout.calc";

/// Checks the lengths and counters in LaTeX source, and removes the calc package exactly
#[derive(Debug, Parser)]
#[command(name = "texcalc", version, after_help = EXAMPLES, args_override_self = true)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Rewrite calc expressions in place, or show what would change
    #[command(after_help = REWRITE_EXAMPLES)]
    Rewrite(RewriteArgs),
    /// Leave calc: rewrite all that TeX confirms, in natural forms, and remove the package
    #[command(after_help = MIGRATE_EXAMPLES)]
    Migrate(MigrateArgs),
    /// Find wrong lengths and counters, and what still needs calc; writes only with --fix
    #[command(after_help = CHECK_EXAMPLES)]
    Check(CheckArgs),
    /// Evaluate expressions; with none, run statements from a prompt, stdin or a file
    #[command(after_help = EVAL_EXAMPLES)]
    Eval(EvalArgs),
    /// Speak the Language Server Protocol on standard input and output, for an editor
    Server {
        /// Some editors pass this; it is the only way there is
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Say what a diagnostic means, with an example
    Explain(ExplainArgs),
    /// Print a completion script for a shell
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

/// Which files a run takes. Each switch has a hidden twin that overrides texcalc.toml.
#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Which files")]
pub(super) struct Selection {
    /// Files and folders; `-` is standard input [default: the current folder]
    #[arg(value_name = "PATH", help_heading = None)]
    pub paths: Vec<PathBuf>,
    /// In a folder, take packages and classes too (they are always read)
    #[arg(long)]
    pub with_packages: bool,
    #[arg(long, hide = true, overrides_with = "with_packages")]
    pub no_with_packages: bool,
    /// Leave out the files that match, instead of those that texcalc.toml excludes
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
    /// Leave out excluded files even when they are named outright
    #[arg(long)]
    pub force_exclude: bool,
    #[arg(long, hide = true, overrides_with = "force_exclude")]
    pub no_force_exclude: bool,
    /// In a folder, take the files that .gitignore or .ignore lists too
    #[arg(long)]
    pub no_ignore: bool,
    #[arg(long, hide = true, overrides_with = "no_ignore")]
    pub no_no_ignore: bool,
    /// The file that standard input stands for: gives it a project and a configuration
    #[arg(long, value_name = "PATH")]
    pub stdin_filename: Option<PathBuf>,
}

/// Which files, and what may be done to their expressions.
#[derive(Debug, Default, Args)]
pub(super) struct Common {
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub knowledge: Knowledge,
    #[command(flatten, next_help_heading = "How calc's expressions are rewritten")]
    pub no: Negations,
    /// What the result may use [default: etex]
    #[arg(long, ignore_case = true)]
    pub target: Option<Target>,
    /// Use e-TeX's own rounding for lengths: shorter, not exact
    #[arg(long)]
    pub round: bool,
    /// Write what a person would, such as 3mm for 2mm+1mm: implies --round, not exact
    #[arg(long)]
    pub natural: bool,
    /// Take an unknown name or parameter to be one plain quantity: not proved
    #[arg(long, alias = "unsafe")]
    pub assume_plain: bool,
    /// Put in the values of registers, counters and macros where they are certain
    #[arg(long)]
    pub inline: bool,
    /// Turn \widthof and kin into \settowidth and kin
    #[arg(long)]
    pub hoist_boxes: bool,
    /// Remove \usepackage{calc} once nothing needs it
    #[arg(long)]
    pub drop_calc: bool,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Configuration")]
pub(super) struct Knowledge {
    /// Give a register (with its backslash) or a counter a value
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Use this file instead of the nearest texcalc.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Use no texcalc.toml
    #[arg(long, conflicts_with = "config")]
    pub isolated: bool,
}

#[derive(Debug, Default, Args)]
pub(super) struct Negations {
    #[arg(long, hide = true, overrides_with = "round")]
    pub no_round: bool,
    #[arg(long, hide = true, overrides_with = "natural")]
    pub no_natural: bool,
    #[arg(long, hide = true, overrides_with = "assume_plain", alias = "no-unsafe")]
    pub no_assume_plain: bool,
    #[arg(long, hide = true, overrides_with = "inline")]
    pub no_inline: bool,
    #[arg(long, hide = true, overrides_with = "hoist_boxes")]
    pub no_hoist_boxes: bool,
    #[arg(long, hide = true, overrides_with = "drop_calc")]
    pub no_drop_calc: bool,
}

#[derive(Debug, Args)]
pub(super) struct RewriteArgs {
    /// Print a unified diff, write nothing
    #[arg(long, conflicts_with = "check")]
    pub diff: bool,
    /// List the files that would change, write nothing
    #[arg(long)]
    pub check: bool,
    /// Typeset before and after; write only what leaves the pages unchanged
    #[arg(long)]
    pub verify: bool,
    #[arg(long, hide = true, overrides_with = "verify")]
    pub no_verify: bool,
    /// List the expressions that are kept, each with its reason
    #[arg(short, long, conflicts_with = "quiet")]
    pub verbose: bool,
    /// Say nothing but what fails
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub typesetting: Typesetting,
    #[command(flatten)]
    pub common: Common,
}

/// How TeX is run to confirm a change.
#[derive(Debug, Args)]
#[command(next_help_heading = "How TeX is run")]
pub(super) struct Tex {
    /// Typeset only this main file [default: each that is concerned]
    #[arg(long, value_name = "FILE")]
    pub main: Vec<PathBuf>,
    /// The engine [default: from `% !TEX program`, else from the preamble]
    #[arg(long, ignore_case = true)]
    pub engine: Option<Engine>,
    /// How long one run of TeX may take [default: 120]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    pub timeout: Option<u32>,
}

#[derive(Debug, Args)]
pub(super) struct Typesetting {
    #[command(flatten)]
    pub tex: Tex,
    /// How far a size on a page may move [default: 0.01pt for migrate, else 0]
    #[arg(long, value_name = "POINTS", value_parser = points)]
    pub tolerance: Option<f64>,
}

fn points(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().trim_end_matches("pt").trim().parse::<f64>().ok();
    number.filter(|points| points.is_finite() && *points >= 0.0).ok_or("write a number of points, such as 0.01pt")
}

#[derive(Debug, Args)]
pub(super) struct MigrateArgs {
    /// Files and folders [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Print a unified diff, write nothing
    #[arg(long, conflicts_with = "check")]
    pub diff: bool,
    /// List the files that would change, write nothing
    #[arg(long)]
    pub check: bool,
    /// Leave out the files that match, instead of those that texcalc.toml excludes
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
    /// Take the files that .gitignore or .ignore lists too
    #[arg(long)]
    pub no_ignore: bool,
    /// Use this file instead of the nearest texcalc.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Use no texcalc.toml
    #[arg(long, conflicts_with = "config")]
    pub isolated: bool,
    /// Say nothing but what fails
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub typesetting: Typesetting,
}

#[derive(Debug, Args)]
pub(super) struct CheckArgs {
    /// Also typeset each document, to find whatever sticks out of the page. Needs TeX
    #[arg(long)]
    pub typeset: bool,
    /// Repair the mistakes that have one possible meaning
    #[arg(long)]
    pub fix: bool,
    /// Show what --fix would change, and write nothing
    #[arg(long, conflicts_with_all = ["statistics", "format"])]
    pub diff: bool,
    /// With --fix or --diff, also make the repairs that are only likely
    #[arg(long)]
    pub unsafe_fixes: bool,
    /// How to report [default: text]
    #[arg(long, ignore_case = true, help_heading = REPORT)]
    pub format: Option<Format>,
    /// Count the diagnostics by code instead of listing them
    #[arg(long, help_heading = REPORT)]
    pub statistics: bool,
    /// Do not report these codes, beside those that texcalc.toml ignores
    #[arg(long, value_name = "CODE", value_delimiter = ',', help_heading = REPORT)]
    pub ignore: Vec<String>,
    /// Exit with 1 for a warning too
    #[arg(long, help_heading = REPORT)]
    pub strict: bool,
    /// Report only errors and warnings, and no summary
    #[arg(short, long, help_heading = REPORT)]
    pub quiet: bool,
    #[command(flatten)]
    pub tex: Tex,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub(super) struct EvalArgs {
    /// Expressions or statements, each result on a line of its own
    #[arg(value_name = "EXPR")]
    pub expressions: Vec<String>,
    /// The type of each expression [default: a length, unless it has no unit]
    #[arg(long = "type", value_name = "TYPE", ignore_case = true)]
    pub ty: Option<ValueType>,
    /// Print lengths in this unit
    #[arg(long, value_parser = Unit::ALL.map(|unit| unit.name), ignore_case = true)]
    pub unit: Option<String>,
    /// Take what is known at the end of this document's preamble
    #[arg(long = "in", value_name = "FILE")]
    pub document: Option<PathBuf>,
    /// Run the statements in this file first; `-` is standard input
    #[arg(long)]
    pub file: Option<PathBuf>,
    /// Show each operation, and what truncation lost
    #[arg(long)]
    pub steps: bool,
    /// How to print results
    #[arg(long, default_value = "text", ignore_case = true)]
    pub format: EvalFormat,
    #[command(flatten)]
    pub knowledge: Knowledge,
}

#[derive(Debug, Args)]
pub(super) struct ExplainArgs {
    /// A diagnostic's code; with none, all are listed
    pub code: Option<String>,
    /// Print the reference page of all diagnostics, in Markdown
    #[arg(long, conflicts_with = "code")]
    pub all: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum EvalFormat {
    Text,
    Json,
}

/// The program's arguments, in which an expression or the name of a file may begin with a minus sign.
pub(super) fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    let is_eval = arguments.get(1).is_some_and(|command| command == "eval");
    for argument in arguments.iter_mut().skip(2) {
        let [b'-', next, ..] = *argument.as_encoded_bytes() else { continue };
        let path = Path::new(&argument);
        if is_eval && !next.is_ascii_alphabetic() && next != b'-' {
            // A space means nothing to TeX.
            *argument = format!(" {}", argument.to_string_lossy()).into();
        } else if path.extension().is_some() && path.is_file() {
            // pre-commit puts the names of files after the user's flags, with no `--` between.
            *argument = Path::new(".").join(path).into();
        }
    }
    arguments
}
