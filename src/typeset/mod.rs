//! Runs TeX, compares pages, and finds the changes at fault.

mod bisect;
mod driver;
mod engine;
mod interrupt;
mod judge;
mod log;
mod migrate;
mod pages;
mod scratch;
mod verify;

pub(crate) use interrupt::is_interrupted;
pub(crate) use judge::TexSettings;
pub(crate) use migrate::{Migration, migrate};
pub(crate) use verify::verify;

/// Is told each step of some long work.
type OnStep<'a> = &'a (dyn Fn(&str) + Sync);
