//! A mistake in a text that is no part of a document, such as a line of the calculator.

use std::sync::Arc;

use smallvec::smallvec;

use super::misreading::Misreading;
use super::slot::{Slot, Trouble};
use super::{explain, rules};
use crate::calc::{Grammar, Mistake};
use crate::facts::Facts;
use crate::finding::Finding;
use crate::prove::{Analysis, FileInDocument, Inline};
use crate::scope::{Document, Member, Source};
use crate::syntax::Span;
use crate::tex::Type;

/// Explains `mistake`, which is `at` these bytes of the `expression` in `text`.
pub(crate) fn describe(mistake: Mistake, text: &[u8], expression: Span, at: Span) -> Finding {
    let source = Arc::new(Source { name: String::new(), text: text.to_vec(), package: false });
    let document = Document { members: vec![Member { source, includes: Vec::new() }], ..Document::default() };
    let facts = Facts::default();
    let analysis = Analysis::new(&document, &facts, &[], Inline::Nothing);
    let view = FileInDocument { analysis: &analysis, file: 0 };
    let range = view.tokens().index_at(expression.start)..view.tokens().index_at(expression.end);
    let slot =
        Slot { view, call: range.start, range, ty: Type::Glue, grammars: smallvec![Grammar::Calc], candidate: None };
    explain(&Misreading::new(&slot, Trouble::Mistake(mistake), at.clone()))
        .unwrap_or_else(|| Finding::new(rules::syntax::CODE, at, rules::syntax::CODE.summary))
}
