//! The pictures, boxes and tables in the source.

use std::ops::Range;

use crate::facts::{ThingKind, ThingQuirk, thing};
use crate::prove::FileInDocument;
use crate::sites::invocation;
use crate::syntax::{Fence, Tokens};

#[derive(Clone, Debug)]
pub(crate) struct Thing {
    pub kind: ThingKind,
    pub quirk: Option<ThingQuirk>,
    /// From its command to its last argument, or to its `\end{…}`.
    pub tokens: Range<usize>,
    /// Its keys, its width, its content or its columns, as its kind says. A picture without keys has an empty range
    /// where they would stand.
    pub argument: Range<usize>,
    /// The width that it declares.
    pub width: Option<Range<usize>>,
    /// The first token of what it holds.
    pub content: usize,
}

impl Thing {
    /// The thing that begins at `index`, if one does and all of it is in sight.
    pub fn at(view: FileInDocument, index: usize) -> Option<Self> {
        let (scope, tokens) = (view.scope(), view.tokens());
        let (name, is_environment, start) = invocation(tokens, index)?;
        let row = thing(name, is_environment)?;
        let call = tokens.call(start, &row.signature, view.packages().may_load("beamer"));
        let is_no_call = scope.is_being_defined(view.place(index))
            || scope.is_being_copied(view.place(index))
            || tokens.is_only_named(index);
        let last = call.arguments.last().and_then(Option::as_ref);
        let needs_braces = row.kind != ThingKind::Box && row.quirk != Some(ThingQuirk::Sized);
        if is_no_call || (needs_braces && last.is_some_and(|last| last.fence != Fence::Braces)) {
            return None;
        }
        let argument = match (row.kind, call.get(row.slot)) {
            (_, Some(argument)) => argument.tokens.clone(),
            (ThingKind::Picture, None) => last.map(|file| file.tokens.start - 1..file.tokens.start - 1)?,
            (ThingKind::Drawing, None) => start..start,
            _ => return None,
        };
        let width = match row.kind {
            ThingKind::Box | ThingKind::Paragraphs => Some(argument.clone()),
            ThingKind::WideTable => Some(call.get(0)?.tokens.clone()),
            _ => None,
        };
        let holds_last_argument =
            !is_environment && (row.slot + 1 < call.arguments.len() || row.kind != ThingKind::Paragraphs);
        let content = if holds_last_argument { last?.tokens.start } else { call.end? };
        let end = if is_environment { view.structure().end_of(tokens, index)? } else { call.end? };
        Some(Self { kind: row.kind, quirk: row.quirk, tokens: index..end, argument, width, content })
    }

    /// What it holds: its last argument, or the text up to its `\end`.
    pub fn inside(&self, tokens: &Tokens) -> Range<usize> {
        let last = self.tokens.end - 1;
        let end = if tokens.is_named(self.tokens.start, "begin") {
            tokens.owner_of(tokens.mate(last).unwrap_or(last)).unwrap_or(last)
        } else {
            last
        };
        self.content.min(end)..end
    }

    pub fn is_table(&self) -> bool {
        matches!(self.kind, ThingKind::Table | ThingKind::LongTable | ThingKind::WideTable)
    }

    pub fn holds_paragraphs(&self) -> bool {
        self.kind == ThingKind::Paragraphs
    }
}
