//! Replacements in a text, and how several rounds of them add up.

use crate::syntax::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub span: Span,
    pub text: Vec<u8>,
}

impl Edit {
    pub fn new(span: Span, text: impl Into<Vec<u8>>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn insertion(at: usize, text: impl Into<Vec<u8>>) -> Self {
        Self::new(at..at, text)
    }
}

/// `text` with sorted, disjoint `edits` made.
pub(crate) fn apply<'e>(text: &[u8], edits: impl IntoIterator<Item = &'e Edit>) -> Vec<u8> {
    let (mut result, mut at) = (Vec::with_capacity(text.len()), 0);
    for edit in edits {
        result.extend(&text[at..edit.span.start.max(at)]);
        result.extend(&edit.text);
        at = edit.span.end.max(at);
    }
    result.extend(&text[at..]);
    result
}

/// Sorted, disjoint edits on the offsets of an original text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Patch {
    edits: Vec<Edit>,
    /// Where the text of each edit stands in the result.
    results: Vec<Span>,
}

impl Patch {
    pub fn new(mut edits: Vec<Edit>) -> Self {
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        let (mut original_end, mut result_end) = (0, 0);
        let result = |edit: &Edit| {
            let start = result_end + edit.span.start.saturating_sub(original_end);
            (original_end, result_end) = (edit.span.end, start + edit.text.len());
            start..result_end
        };
        Self { results: edits.iter().map(result).collect(), edits }
    }

    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// Where the byte at `offset` of the result stood in the original. New text stands where its edit begins.
    pub fn origin(&self, offset: usize) -> usize {
        let passed = self.results.partition_point(|result| result.end <= offset);
        match (self.results.get(passed), passed.checked_sub(1)) {
            (Some(result), _) if result.start <= offset => self.edits[passed].span.start,
            (_, Some(last)) => self.edits[last].span.end + offset - self.results[last].end,
            (_, None) => offset,
        }
    }

    /// This patch, whose result is `patched`, and then `later`, which is on the offsets of that result.
    pub fn then(&self, patched: &[u8], later: &Self) -> Self {
        let mut touched: Vec<Span> =
            self.results.iter().chain(later.edits.iter().map(|edit| &edit.span)).cloned().collect();
        touched.sort_by_key(|span| span.start);
        touched.dedup_by(|next, run| {
            let joins = next.start <= run.end;
            if joins {
                run.end = run.end.max(next.end);
            }
            joins
        });
        Self::new(touched.into_iter().map(|run| self.merged(patched, later, run)).collect())
    }

    /// The one edit for `run`, a stretch of `patched` that no edit of either patch reaches out of.
    fn merged(&self, patched: &[u8], later: &Self, run: Span) -> Edit {
        let first = self.results.partition_point(|result| result.start < run.start);
        let start = match self.results.get(first) {
            Some(result) if result.start == run.start => self.edits[first].span.start,
            _ => self.origin(run.start),
        };
        let inside = later.edits[later.edits.partition_point(|edit| edit.span.start < run.start)..]
            .iter()
            .take_while(|edit| edit.span.end <= run.end)
            .map(|edit| Edit::new(edit.span.start - run.start..edit.span.end - run.start, &edit.text[..]));
        Edit::new(start..self.origin(run.end), apply(&patched[run.clone()], &inside.collect::<Vec<_>>()))
    }
}

#[cfg(test)]
mod tests {
    use super::{Edit, Patch, apply};

    fn patch(steps: &[(usize, usize, String)], length: usize) -> Patch {
        let mut at = 0;
        let edit = |(gap, removed, text): &(usize, usize, String)| {
            let start = length.min(at + gap);
            at = length.min(start + removed);
            Edit::new(start..at, text.as_str())
        };
        Patch::new(steps.iter().map(edit).collect())
    }

    proptest::proptest! {
        #[test]
        fn two_patches_in_one_give_the_same_text(
            first in proptest::collection::vec((0..4_usize, 0..3_usize, "[A-Z]{0,3}"), 0..5),
            second in proptest::collection::vec((0..4_usize, 0..3_usize, "[0-9]{0,3}"), 0..5),
        ) {
            let original = b"abcdefghijklmnop";
            let first = patch(&first, original.len());
            let patched = apply(original, first.edits());
            let second = patch(&second, patched.len());
            assert_eq!(apply(original, first.then(&patched, &second).edits()), apply(&patched, second.edits()));
            for (offset, byte) in patched.iter().enumerate().filter(|(_, byte)| byte.is_ascii_lowercase()) {
                assert_eq!(original[first.origin(offset)], *byte);
            }
        }
    }
}
