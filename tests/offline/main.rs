//! The tests that need no TeX.

mod calculator;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod config;
mod docs;
mod drop_calc;
mod files;
mod finding_files;
mod floors;
mod limits;
mod mistakes;
mod projects;
mod properties;
mod released;
mod rewrites;
mod server;
mod systems;
