//! What the floors above say about a file: findings, their codes, and the edits that go with them.

mod code;
mod findings;
mod suggestion;

pub use code::Severity;
pub(crate) use code::{Code, Description};
pub(crate) use findings::{Edit, Finding, Fix, Report, Safety, Standing, apply};
pub(crate) use suggestion::{is_one_slip, nearest};
