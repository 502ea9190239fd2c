//! The tests that hold texcalc to real TeX. `scripts/test` runs them, and they fail where TeX is missing.

mod builds;
#[path = "../common/mod.rs"]
mod common;
mod documents;
mod engine;
mod fitting;
mod freeing;
mod generate;
mod hiding;
mod judge;
mod migrate;
mod mistakes;
mod page;
mod random;
mod systems;
mod tables;
mod verify;
