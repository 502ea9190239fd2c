//! Rewrites the expressions of LaTeX's calc package as plain values or e-TeX, exact to the scaled point.
//!
//! ```
//! let result = texcalc::rewrite(br"\parbox{\linewidth/4}{text}", &texcalc::Options::default())?;
//! assert_eq!(result.output, br"\parbox{0.25\linewidth}{text}");
//! # Ok::<(), texcalc::Error>(())
//! ```
//!
//! [`rewrite`] and [`check`] take the bytes of one file and follow no `\input`. [`evaluate`] computes one
//! expression. None of them does any I/O or keeps any state.

mod api;
mod calc;
mod cli;
mod eval;
mod facts;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod limits;
mod lower;
mod prove;
mod rewrite;
mod scope;
mod sites;
mod syntax;
mod tex;

pub use api::{
    Bindings, Diagnostic, Edit, Error, Evaluation, Options, Rewrite, Value, ValueType, check, evaluate, rewrite,
};
pub use lower::Target;
pub use rewrite::Severity;

/// The entry point of the `texcalc` binary. It is no part of the library's interface.
#[doc(hidden)]
#[must_use]
pub fn run_command_line() -> std::process::ExitCode {
    cli::main()
}
