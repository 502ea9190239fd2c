//! A file, and an argument in it, as one document sees them. A file that several documents share has one for each.

use super::Analysis;
use crate::calc::{Shape, shape};
use crate::facts::Words;
use crate::finding::{Code, Finding};
use crate::scope::{Directives, FileId, Packages, Place, Scope, Source};
use crate::sites::{Candidate, Context, Sites};
use crate::structure::Structure;
use crate::syntax::{Fence, Kind, Span, Tokens};

#[derive(Clone, Copy, Debug)]
pub(crate) struct FileInDocument<'a, 'b> {
    pub analysis: &'b Analysis<'a>,
    pub file: FileId,
}

impl<'a, 'b> FileInDocument<'a, 'b> {
    pub fn scope(self) -> &'b Scope<'a> {
        &self.analysis.scope
    }

    pub fn sites(self) -> &'b Sites<'a> {
        &self.analysis.sites
    }

    pub fn packages(self) -> &'b Packages<'a> {
        &self.scope().packages
    }

    pub fn source(self) -> &'a Source {
        &self.scope().document.members[self.file].source
    }

    pub fn tokens(self) -> &'b Tokens<'a> {
        &self.scope().files[self.file]
    }

    pub fn place(self, token: usize) -> Place {
        Place { file: self.file, token }
    }

    pub fn structure(self) -> &'b Structure {
        self.scope().structure(self.file)
    }

    pub fn directives(self) -> Directives {
        Directives::read(self.scope(), self.file)
    }

    pub fn is_in_formula(self, token: usize) -> bool {
        self.sites().is_in_formula(self.scope(), self.place(token))
    }

    pub fn context(self, token: usize) -> Context<'a> {
        self.sites().context(self.place(token))
    }

    /// Whether the spelling of the text at `token` may matter to the document.
    pub fn is_frozen(self, token: usize) -> bool {
        self.sites().is_frozen(self.scope(), self.place(token))
    }

    /// Whether every package is known, and none of them loads calc.
    pub fn never_loads_calc(self) -> bool {
        !self.scope().is_open(self.file)
            && !self.packages().incomplete
            && !self.packages().may_load("calc")
            && Words::MayLoadCalc.all().all(|name| self.scope().uses(name.as_bytes()).is_empty())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct CandidateInDocument<'a, 'b> {
    pub view: FileInDocument<'a, 'b>,
    pub candidate: &'b Candidate,
}

impl<'a, 'b> CandidateInDocument<'a, 'b> {
    pub fn scope(self) -> &'b Scope<'a> {
        self.view.scope()
    }

    pub fn tokens(self) -> &'b Tokens<'a> {
        self.view.tokens()
    }

    pub fn span(self) -> Span {
        self.tokens().extent(&self.candidate.argument.tokens)
    }

    pub fn text(self) -> &'a [u8] {
        &self.tokens().text[self.span()]
    }

    pub fn shape(self) -> Shape {
        shape(self.tokens(), self.candidate.argument.tokens.clone())
    }

    /// What surrounds the call.
    pub fn context(self) -> Context<'a> {
        self.view.context(self.candidate.call.token)
    }

    /// Whether it is more than one plain quantity, or holds a name that could hide more. With `assume`, a macro whose
    /// bodies are sites themselves is left to those, even where that is not proved.
    pub fn may_need_calc(self, assume: bool) -> bool {
        let (analysis, tokens, range) = (self.view.analysis, self.tokens(), &self.candidate.argument.tokens);
        let could_hide = |at: usize| {
            tokens.is(at, Kind::Parameter) || tokens.name(at).is_some_and(|name| analysis.may_be_macro(name))
        };
        let relaxes = |at: usize| tokens.is_named(at, "relax") && at + 1 < range.end;
        match self.shape() {
            Shape::Literal => false,
            Shape::Named => {
                tokens.level(range.clone()).any(|at| could_hide(at) || relaxes(at))
                    && !analysis.sites.is_forwarded(&analysis.scope, self.candidate, assume)
            }
            _ => true,
        }
    }

    /// Whether a new text must get braces: the argument is a single token, as in `\hspace\gap`, or its host reads up
    /// to a `\relax` and the text `may_hold_relax`.
    pub fn needs_braces(self, may_hold_relax: bool) -> bool {
        let argument = &self.candidate.argument;
        let has_second_braces = self.tokens().is(argument.tokens.start.wrapping_sub(2), Kind::Open);
        argument.fence == Fence::None || (self.candidate.quirks.braces && !has_second_braces && may_hold_relax)
    }

    /// Whether `directives` say to leave it alone.
    pub fn is_skipped(self, directives: &Directives) -> bool {
        let call = self.tokens().span(self.candidate.call.token).start;
        // In a list of keys or columns over several lines, a line means the sites that stand on it.
        let call_end = if self.candidate.assigns.is_some() { self.span().end } else { call + 1 };
        directives.cover(&self.span()) || directives.cover(&(call..call_end))
    }

    /// The finding that says why the argument stays as it is.
    pub fn kept(self, code: Code, message: impl Into<String>) -> Finding {
        Finding::new(code, self.span(), message)
    }
}
