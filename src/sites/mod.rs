//! Which arguments are read as numbers or lengths, by whom, and in what surroundings.

mod bodies;
mod context;
mod contexts;
mod finder;
mod passages;
mod walk;
mod wrappers;

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use context::{Context, Flow, InPicture};

use crate::facts::{Evaluator, Host, Quirks, Role, Roles, commands};
use crate::scope::{DefinitionId, FileId, Name, Place, Scope};
use crate::syntax::{Argument, Fence, Kind, Signature, Tokens};
use crate::tex::Type;
use contexts::Contexts;

/// An argument that is read as a number or length. It is a site if it turns out to need calc.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    /// The command whose argument it is, or `\begin`.
    pub call: Place,
    pub argument: Argument,
    /// What is kept of the value: for `Dimen`, calc computes glue and the host drops the stretch.
    pub ty: Type,
    pub evaluator: Evaluator,
    pub quirks: Quirks,
    pub assigns: Option<Assignment>,
    pub obstacle: Option<Obstacle>,
    pub basis: Basis,
}

/// Why an argument cannot be rewritten, whatever it holds.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("a length is assigned to an integer register")]
    IntegerRegister,
    #[error("whether calc reads this depends on where `\\\\` is run: in a table it does not")]
    LineBreak,
    #[error("the package is loaded more than once, and LaTeX compares the spelling of its options")]
    RepeatedOptions,
    #[error("the command that reads this may be redefined at {0}, in a file that TeX may run unseen")]
    Redefined(String),
}

/// Why some text is taken for an argument of a host. Each is bolder than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Basis {
    Proved,
    /// It is the body of a macro that goes whole to hosts, and has other uses too.
    Assumed,
    /// It is the body of a macro that stands in a larger expression.
    Operand,
    /// It only looks like an expression.
    Lookalike,
}

/// The register or counter that gets a candidate's value.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    /// The tokens that name it.
    pub target: Range<usize>,
    pub adds: bool,
}

impl Candidate {
    /// Text that calc reads at a time that we do not know, though it is no argument of the command at `call`.
    pub fn detached(call: Place, tokens: Range<usize>, ty: Type, basis: Basis) -> Self {
        let argument = Argument { tokens, fence: Fence::Braces };
        Self {
            call,
            argument,
            ty,
            evaluator: Evaluator::Calc,
            quirks: Quirks::default(),
            assigns: None,
            obstacle: None,
            basis,
        }
    }

    pub fn place(&self) -> Place {
        Place { file: self.call.file, token: self.argument.tokens.start }
    }

    /// How a parameter or macro that stands alone here is read, if its text can be a site in its own right.
    fn as_host(&self) -> Option<Host> {
        let is_plain = self.obstacle.is_none() && !self.quirks.braces && !self.quirks.pair;
        (is_plain && self.evaluator == Evaluator::Calc)
            .then(|| Host { quirks: self.quirks, ..Host::new(false, Signature::default(), 0, self.ty) })
    }

    /// Whether this is `\addtocounter` in a document that may load amstext after calc.
    pub fn may_be_taken_by_amstext(&self, scope: &Scope) -> bool {
        self.quirks.amstext && scope.packages.may_follow("calc", "amstext")
    }

    /// The type that calc gives the expression.
    pub fn expression_type(&self) -> Type {
        self.ty.in_calc()
    }
}

#[derive(Debug)]
pub(crate) struct Sites<'a> {
    /// For each file, in the order of their arguments.
    candidates: Vec<Vec<Candidate>>,
    contexts: Contexts<'a>,
    /// The parameters that make their macro a host.
    forwarded: FxHashSet<(DefinitionId, usize)>,
    /// The macros whose bodies are candidates, and whether that is proved.
    bodies: FxHashMap<&'a [u8], bool>,
    /// The macros whose text is printed or searched.
    inspected: FxHashSet<&'a [u8]>,
}

impl<'a> Sites<'a> {
    pub fn new(scope: &Scope<'a>) -> Self {
        let contexts = Contexts::new(scope);
        let mut finder = finder::Finder::new(scope, &contexts);
        let forwarded = wrappers::follow(&mut finder);
        // A column specification may have been read more than once.
        finder.tidy();
        let bodies = bodies::follow(&mut finder);
        finder.tidy();
        let candidates = finder.candidates;
        Self { candidates, contexts, forwarded, bodies, inspected: scope.files.iter().flat_map(inspected).collect() }
    }

    pub fn of(&self, file: FileId) -> &[Candidate] {
        &self.candidates[file]
    }

    /// The candidate whose argument holds the token at `place`. One that is only there to be tried does not count.
    pub fn around(&self, place: Place) -> Option<&Candidate> {
        self.around_or_tried(place).filter(|candidate| candidate.basis <= Basis::Assumed)
    }

    pub fn around_or_tried(&self, place: Place) -> Option<&Candidate> {
        self.split_at(place).0.last().filter(|candidate| candidate.argument.tokens.contains(&place.token))
    }

    /// The candidate that assigns to the register or counter named at `place`.
    pub fn assigning(&self, place: Place) -> Option<&Candidate> {
        let next = self.split_at(place).1.first()?;
        next.assigns.as_ref()?.target.contains(&place.token).then_some(next)
    }

    /// The file's candidates that begin up to `place`, and the rest.
    fn split_at(&self, place: Place) -> (&[Candidate], &[Candidate]) {
        let all = self.of(place.file);
        all.split_at(all.partition_point(|candidate| candidate.argument.tokens.start <= place.token))
    }

    pub fn context(&self, place: Place) -> Context<'a> {
        self.contexts.at(place)
    }

    /// No formula outlasts its paragraph, even if we do not see what ends it.
    pub fn is_in_formula(&self, scope: &Scope, place: Place) -> bool {
        let structure = scope.structure(place.file);
        structure.is_in_formula(place.token)
            || self.context(place).formula_from.is_some_and(|from| structure.paragraph(place.token).contains(&from))
    }

    pub fn has_conditionals(&self) -> bool {
        self.contexts.all().any(|context| context.conditional)
    }

    /// Whether the candidate is nothing but a parameter or macro whose texts are candidates themselves. With
    /// `assume`, also where that is not proved.
    pub fn is_forwarded(&self, scope: &Scope, candidate: &Candidate, assume: bool) -> bool {
        let place = candidate.place();
        let body = || scope.files[place.file].name(place.token).and_then(|name| self.bodies.get(name));
        candidate.argument.tokens.len() == 1
            && (scope.owner(place).is_some_and(|owner| self.forwarded.contains(&owner))
                || body().is_some_and(|&proved| proved || assume))
    }

    /// Whether the spelling of the text at `place` may matter to the document.
    pub fn is_frozen(&self, scope: &Scope, place: Place) -> bool {
        let tokens = &scope.files[place.file];
        let outer =
            |&id: &DefinitionId| self.context(scope.definition(id).place).definition.filter(|&outer| outer < id);
        let inspected = |id: DefinitionId| match &scope.definition(id).name {
            Name::Command(name) => self.inspected.contains(&**name),
            _ => false,
        };
        let context = self.context(place);
        context.frozen
            || tokens.is_shown(tokens.span(place.token).start)
            || std::iter::successors(context.definition, outer).take(crate::limits::WRAPPER_DEPTH).any(inspected)
    }
}

/// The macros whose text `tokens` print or search.
fn inspected<'a>(tokens: &Tokens<'a>) -> impl Iterator<Item = &'a [u8]> {
    static INSPECTORS: LazyLock<Roles> =
        LazyLock::new(|| commands(|role| matches!(role, Role::Stringify | Role::Compare)));
    let is_operand = |&at: &usize| !tokens.is(at, Kind::Open) && !tokens.is_named(at, "expandafter");
    let inspectors = tokens.commands().filter(|&(_, name)| INSPECTORS.contains_key(name) && name != b"string");
    inspectors
        .filter_map(move |(index, _)| tokens.bytes((index + 1..tokens.len()).find(is_operand)?).strip_prefix(b"\\"))
}

/// The name that the command at `index` calls, whether that is an environment, and where its arguments begin.
pub(crate) fn invocation<'a>(tokens: &Tokens<'a>, index: usize) -> Option<(&'a [u8], bool, usize)> {
    match tokens.name(index)? {
        b"begin" => tokens.word(index + 1).map(|(name, next)| (name, true, next)),
        name => Some((name, false, index + 1)),
    }
}
