//! The context of every token of a document.

use super::context::{Context, Flow};
use super::passages::Passages;
use super::walk;
use crate::facts::{Breaks, Inclusion};
use crate::scope::{FileId, Place, Scope};
use crate::syntax::Kind;

/// The contexts of all files, as the tokens at which they change.
#[derive(Debug)]
pub(super) struct Contexts<'a>(Vec<Vec<(usize, Context<'a>)>>);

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
            contexts.0.push(walk::changes(
                scope,
                &mut passages,
                file,
                start(scope, file, entries[file], times[file] > 1),
            ));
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
        self.0.iter().flatten().map(|(_, context)| context)
    }

    pub fn at(&self, place: Place) -> Context<'a> {
        let changes = &self.0[place.file];
        changes[changes.partition_point(|&(token, _)| token <= place.token).saturating_sub(1)].1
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
