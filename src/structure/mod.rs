//! What encloses what in one file: groups, options, environments, formulas and paragraphs; and the parts of a column
//! specification. Unbalanced text is normal, as in `\newcommand{\bi}{\begin{itemize}}`, so nothing here is an error.

mod columns;
mod tree;

pub(crate) use columns::{ColumnPart, columns};
pub(crate) use tree::{Enclosure, Structure};
