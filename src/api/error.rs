//! The one error of the library.

use std::ops::Range;

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// For people; the wording may change.
    pub message: String,
    /// The bytes at fault in the expression given to [`evaluate`](crate::evaluate).
    pub span: Option<Range<usize>>,
}

impl Error {
    pub(super) fn new(message: String) -> Self {
        Self { message, span: None }
    }
}
