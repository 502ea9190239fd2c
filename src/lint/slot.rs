//! A place where TeX wants a number or a length, and who may be reading there.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::calc::{Cause, Fault, Grammar, Mistake, Parsed, Token, tokenize, tokenize_text};
use crate::facts::{Evaluator, Refuses};
use crate::limits;
use crate::lower::{Request, Target, agree, lower};
use crate::prove::{FileInDocument, Question, Verdict};
use crate::scope::{Macro, Name};
use crate::sites::Candidate;
use crate::syntax::{Span, Tokens};
use crate::tex::Type;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Trouble {
    Mistake(Mistake),
    /// A name or a character that has no known meaning. That alone is no mistake.
    Unknown(String),
}

impl Trouble {
    /// With the bytes at fault.
    pub fn of(verdict: Verdict) -> Option<(Self, Span)> {
        match verdict {
            Verdict::Fails(Fault { cause: Cause::Mistake(mistake), span }) => Some((Self::Mistake(mistake), span)),
            Verdict::Open(Some(Fault { cause: Cause::Unknown(name), span })) => Some((Self::Unknown(name), span)),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Slot<'a, 'b> {
    pub view: FileInDocument<'a, 'b>,
    /// The command that reads, and the tokens that it reads.
    pub call: usize,
    pub range: Range<usize>,
    pub ty: Type,
    /// All who may be the reader. A text is wrong only if it is wrong for each.
    pub grammars: SmallVec<[Grammar; 3]>,
    /// `None` after a primitive.
    pub candidate: Option<&'b Candidate>,
}

impl<'a, 'b> Slot<'a, 'b> {
    /// `None` if the reader is one that we have no model of.
    pub fn of_argument(view: FileInDocument<'a, 'b>, candidate: &'b Candidate) -> Option<Self> {
        let is_open = candidate.obstacle.is_some() || candidate.quirks.amstext;
        let mut grammars: SmallVec<_> = match candidate.evaluator {
            Evaluator::Pgfmath => return None,
            Evaluator::Plain => smallvec![Grammar::Plain],
            Evaluator::Etex => smallvec![Grammar::Etex],
            Evaluator::Calc if view.never_loads_calc() => smallvec![Grammar::Plain],
            Evaluator::Calc if view.packages().surely_loads("calc") && !is_open => smallvec![Grammar::Calc],
            Evaluator::Calc => smallvec![Grammar::Calc, Grammar::Plain],
        };
        grammars.extend(candidate.quirks.or_etex.then_some(Grammar::Etex));
        let may_stretch = candidate.ty == Type::Dimen && !candidate.quirks.refuses.stretch;
        let ty = if may_stretch { Type::Glue } else { candidate.ty };
        let (call, range) = (candidate.call.token, candidate.argument.tokens.clone());
        Some(Self { view, call, range, ty, grammars, candidate: Some(candidate) })
    }

    pub fn tokens(&self) -> &'b Tokens<'a> {
        self.view.tokens()
    }

    pub fn span(&self) -> Span {
        self.tokens().extent(&self.range)
    }

    pub fn text(&self) -> &'a [u8] {
        self.tokens().source(&self.range)
    }

    pub fn written(&self) -> Vec<Token> {
        tokenize(self.tokens(), self.view.file, self.range.clone())
    }

    pub fn refuses(&self) -> Refuses {
        let all = Refuses { empty: false, number: true, fraction: true, stretch: true, tail: false };
        self.candidate.map_or(all, |candidate| candidate.quirks.refuses)
    }

    pub fn question(&self, grammar: Grammar) -> Question {
        let box_sizes = self.candidate.is_none_or(|candidate| candidate.quirks.box_sizes);
        Question { place: self.view.place(self.range.start), grammar, ty: self.ty, box_sizes }
    }

    pub fn verdict_by(&self, grammar: Grammar, text: &[Token]) -> Verdict {
        self.view.analysis.verdict(self.question(grammar), text)
    }

    /// What the host keeps of the value.
    pub fn kept_type(&self) -> Type {
        self.candidate.map_or(self.ty, |candidate| candidate.ty)
    }

    /// Each reading that calc would have of `text`, as a value of type `ty`.
    pub fn expressions(&self, text: &str, ty: Type) -> Option<Vec<Parsed>> {
        self.view.analysis.expressions(Question { ty, ..self.question(Grammar::Calc) }, &tokenize_text(text.as_bytes()))
    }

    /// The text without calc that has the value which calc gives `text`, whatever its macros stand for.
    pub fn exact_form(&self, text: &str, ty: Type) -> Option<String> {
        let request = |caution| Request {
            text: text.as_bytes(),
            span: 0..text.len(),
            ty,
            rigid_too: self.candidate.is_some_and(|candidate| candidate.quirks.rigid_too),
            target: Target::Etex,
            round: false,
            natural: false,
            expandable: false,
            direct: false,
            hoist: None,
            simplify: false,
            expl3: self.tokens().is_expl3(self.span().start),
            caution,
        };
        let lowered = agree(&self.expressions(text, ty)?, |parsed, caution| lower(parsed, &request(caution))).ok()?;
        String::from_utf8(lowered.text).ok()
    }

    /// What the first reader makes of `text`, unless another may be able to read it.
    pub fn verdict(&self, text: &[Token]) -> Verdict {
        let mut verdicts = self.grammars.iter().map(|&grammar| self.verdict_by(grammar, text));
        let first = verdicts.next().unwrap_or(Verdict::Open(None));
        let is_wrong = |verdict: &Verdict| Trouble::of(verdict.clone()).is_some();
        if is_wrong(&first) { verdicts.find(|other| !is_wrong(other)).unwrap_or(first) } else { first }
    }
}

/// Whether TeX may never run the command at `token` as we read it.
pub(super) fn may_not_run(view: FileInDocument, token: usize) -> bool {
    let (scope, context) = (view.scope(), view.context(token));
    let is_unused = |id: usize| match &scope.definition(id).name {
        Name::Command(name) => {
            scope.uses(name).iter().take(limits::MENTIONS_ASKED).all(|&place| scope.is_being_defined(place))
        }
        _ => true,
    };
    context.conditional
        || context.foreign
        || context.definition.is_some_and(is_unused)
        || context.callee.is_some_and(|call| may_drop_an_argument(view, call))
}

/// Whether the project's macro at `call` leaves a parameter unused, as `\newcommand{\hide}[1]{}` does, or has a test.
fn may_drop_an_argument(view: FileInDocument, call: usize) -> bool {
    let may_drop = |(file, found): (usize, &Macro)| {
        let mut commands = view.scope().files[file].commands_in(found.body.clone()).take(limits::MENTIONS_ASKED);
        (0..found.arity).any(|slot| found.parameters.iter().all(|&(_, used)| used != slot))
            || commands.any(|(_, name)| name.starts_with(b"if"))
    };
    view.tokens().name(call).is_some_and(|name| view.scope().bodies(name).any(may_drop))
}

/// Whether the command at `token` is surely not run as we read it.
pub(super) fn is_inert(view: FileInDocument, token: usize) -> bool {
    let context = view.context(token);
    context.dead || context.ended || view.is_frozen(token)
}
