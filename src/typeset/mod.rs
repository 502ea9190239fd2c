//! Runs TeX, compares pages, and finds the changes at fault.

mod engine;
mod scratch;
mod verify;

pub(crate) use verify::{TexSettings, verify};
