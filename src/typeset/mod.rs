//! Runs TeX, compares pages, and finds the changes at fault.

mod bisect;
mod draft;
mod driver;
mod engine;
mod fitting;
mod interrupt;
mod job;
mod judge;
mod migrate;
mod needed;
mod original;
mod own_copies;
mod process;
mod scratch;
mod setup;
mod verify;
mod written;

pub(crate) use fitting::{FitSummary, check_fit};
pub(crate) use interrupt::is_interrupted;
pub(crate) use migrate::{Migration, migrate};
pub(crate) use own_copies::WithOwnCopies;
pub(crate) use setup::TexSettings;
pub(crate) use verify::verify;

/// Is told each step of some long work.
type OnStep<'a> = &'a (dyn Fn(&str) + Sync);
