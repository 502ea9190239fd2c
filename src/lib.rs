//! Rewrites the expressions of LaTeX's calc package as plain values or e-TeX, exact to the scaled point.
//!
//! ```
//! let result = texcalc::rewrite(br"\parbox{\linewidth/4}{text}", &texcalc::Options::default())?;
//! assert_eq!(result.output, br"\parbox{0.25\linewidth}{text}");
//! # Ok::<(), texcalc::Error>(())
//! ```
//!
//! [`rewrite`] and [`check`] take the bytes of one file. A [`Project`] has several, and follows their `\input`.
//! [`evaluate`] computes one expression. None of them does any I/O.

// The floors also serve the front ends, which the feature `cli` adds.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod calc;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod disk;
mod eval;
mod facts;
mod finding;
mod fit;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod limits;
mod lint;
mod log;
mod lower;
mod page;
mod project;
mod prove;
#[cfg(feature = "cli")]
mod report;
mod rewrite;
mod scope;
#[cfg(feature = "cli")]
mod server;
mod sites;
mod structure;
mod syntax;
mod tex;
#[cfg(feature = "cli")]
mod typeset;

pub use api::{
    Bindings, Diagnostic, Edit, Error, Evaluation, Fix, Hover, Options, Project, ProjectFile, Rewrite, Value,
    ValueType, check, evaluate, rewrite,
};
pub use finding::Severity;
pub use lower::Target;

/// The entry point of the `texcalc` binary. It is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
#[must_use]
pub fn run_command_line() -> std::process::ExitCode {
    cli::main()
}
