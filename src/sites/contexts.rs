//! The context of every token of a document.

use super::context::{Context, Flow};
use super::passages::Passages;
use super::walk;
use crate::facts::{Breaks, Inclusion};
use crate::scope::{FileId, Place, Scope};
use crate::syntax::Kind;

/// The contexts of all files.
#[derive(Debug)]
pub(super) struct Contexts<'a>(Vec<FileContexts<'a>>);

#[derive(Debug)]
struct FileContexts<'a> {
    /// Each with the token from which it holds.
    changes: Vec<(usize, Context<'a>)>,
    /// For each block of tokens, how many changes come before it. This spares nearly all of the search.
    before_block: Vec<usize>,
}

const TOKENS_IN_BLOCK: usize = 16;

impl<'a> FileContexts<'a> {
    fn new(changes: Vec<(usize, Context<'a>)>) -> Self {
        let mut before_block = Vec::new();
        for (count, &(token, _)) in changes.iter().enumerate() {
            before_block.resize(token / TOKENS_IN_BLOCK + 1, count);
        }
        Self { changes, before_block }
    }

    fn at(&self, token: usize) -> Context<'a> {
        let before = |block: usize| self.before_block.get(block).copied().unwrap_or(self.changes.len());
        let (first, end) = (before(token / TOKENS_IN_BLOCK), before(token / TOKENS_IN_BLOCK + 1));
        let passed = first + self.changes[first..end].partition_point(|&(from, _)| from <= token);
        self.changes[passed.saturating_sub(1)].1
    }
}

impl<'a> Contexts<'a> {
    pub fn new(scope: &Scope<'a>) -> Self {
        let mut entries: Vec<Option<Context>> = vec![None; scope.files.len()];
        let mut times = vec![0_usize; scope.files.len()];
        for (include, members) in (0..scope.files.len()).flat_map(|file| scope.inputs(file)) {
            for &member in members {
                times[member] += usize::from(!matches!(include.kind, Inclusion::Package | Inclusion::Class));
            }
        }
        let (mut contexts, mut passages) = (Self(Vec::new()), Passages::default());
        for (file, tokens) in scope.files.iter().enumerate() {
            let start = start(scope, file, entries[file], times[file] > 1);
            contexts.0.push(FileContexts::new(walk::changes(scope, &mut passages, file, start)));
            for (include, members) in scope.inputs(file) {
                let here = contexts.at(Place { file, token: tokens.index_at(include.offset) });
                let certain = include.suffix.is_none()
                    && matches!(include.kind, Inclusion::Input | Inclusion::Package | Inclusion::Class);
                for &member in members {
                    entries[member].get_or_insert(here.inside_file(certain));
                }
            }
        }
        contexts
    }

    pub fn all(&self) -> impl Iterator<Item = &Context<'a>> {
        self.0.iter().flat_map(|file| &file.changes).map(|(_, context)| context)
    }

    pub fn at(&self, place: Place) -> Context<'a> {
        self.0[place.file].at(place.token)
    }
}

/// The context at the start of `file`. `entry` is that of its first include; with `repeated` there are more.
fn start<'a>(scope: &Scope, file: FileId, entry: Option<Context<'a>>, repeated: bool) -> Context<'a> {
    let tokens = &scope.files[file];
    let has_cells = || (0..tokens.len()).any(|at| tokens.is(at, Kind::Mark(b'&')));
    let mut start = entry.unwrap_or_else(|| Context {
        breaks: (scope.is_whole() || !has_cells()).then_some(Breaks::Calc),
        flow: if file == 0 { Flow::Straight } else { Flow::Deferred },
        ..Context::TOP
    });
    start.at_letter |= scope.document.members[file].source.package;
    if repeated {
        (start.flow, start.full_width, start.breaks) = (Flow::Deferred, false, start.breaks.filter(|_| !has_cells()));
    }
    start
}
