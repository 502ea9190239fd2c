//! What the floors above say about a file: findings, their codes, and the edits that go with them.

mod code;
mod edits;
mod findings;
mod suggestion;

pub use code::Severity;
pub(crate) use code::{Code, Description};
pub(crate) use edits::{Edit, Patch, apply};
pub(crate) use findings::{Finding, Report, Safety};
pub(crate) use suggestion::{is_one_slip, nearest};
