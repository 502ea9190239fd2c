//! What surrounds each token: definitions, arguments, environments and conditionals.

use super::walk;
use crate::facts::{Breaks, Inclusion};
use crate::scope::{DefinitionId, FileId, Place, Scope};
use crate::syntax::Kind;

/// When the code at some place runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flow {
    /// Once, where it stands.
    Straight,
    /// Where it stands or not at all, perhaps in a group that does not show.
    Now,
    /// At any time, any number of times.
    Deferred,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Context {
    /// The innermost macro whose body this is.
    pub definition: Option<DefinitionId>,
    /// The innermost call of one of the project's macros whose argument this is.
    pub callee: Option<usize>,
    /// In text that is expanded before it is run.
    pub moving: bool,
    /// In an argument of something that we do not know.
    pub foreign: bool,
    /// In or near a column specification.
    pub columns: bool,
    /// In text whose exact spelling may matter.
    pub frozen: bool,
    /// Who reads the argument of `\\`, if we know.
    pub breaks: Option<Breaks>,
    pub flow: Flow,
    /// Whether lines are as wide as at the top of the document.
    pub full_width: bool,
    pub at_letter: bool,
}

impl Context {
    /// At the start of the main file.
    const TOP: Self = Self {
        definition: None,
        callee: None,
        moving: false,
        foreign: false,
        columns: false,
        frozen: false,
        breaks: Some(Breaks::Calc),
        flow: Flow::Straight,
        full_width: true,
        at_letter: false,
    };

    /// At the start of a file that is included here. With `certain`, TeX surely reads it.
    fn inside_file(self, certain: bool) -> Self {
        let Self { columns, breaks, full_width, at_letter, .. } = self;
        let flow = self.flow.max(if certain { Flow::Straight } else { Flow::Now });
        Self { columns, breaks, flow, full_width, at_letter, ..Self::TOP }
    }
}

/// The contexts of all files, as the tokens at which they change.
#[derive(Debug)]
pub(super) struct Contexts(Vec<Vec<(usize, Context)>>);

impl Contexts {
    pub fn new(scope: &Scope) -> Self {
        let mut entries: Vec<Option<Context>> = vec![None; scope.files.len()];
        let mut times = vec![0_usize; scope.files.len()];
        for (include, members) in (0..scope.files.len()).flat_map(|file| scope.inputs(file)) {
            for &member in members {
                times[member] += usize::from(!matches!(include.kind, Inclusion::Package | Inclusion::Class));
            }
        }
        let mut contexts = Self(Vec::new());
        for (file, tokens) in scope.files.iter().enumerate() {
            contexts.0.push(walk::changes(scope, file, start(scope, file, entries[file], times[file] > 1)));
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

    pub fn at(&self, place: Place) -> Context {
        let changes = &self.0[place.file];
        changes[changes.partition_point(|&(token, _)| token <= place.token).saturating_sub(1)].1
    }
}

/// The context at the start of `file`. `entry` is that of its first include; with `repeated` there are more.
fn start(scope: &Scope, file: FileId, entry: Option<Context>, repeated: bool) -> Context {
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
