//! A file, and an argument in it, as one document sees them. A file that several documents share has one for each.

use crate::calc::{Shape, shape};
use crate::facts::Words;
use crate::finding::{Code, Finding};
use crate::prove::Analysis;
use crate::scope::{FileId, Packages, Place, Scope, Source};
use crate::sites::{Candidate, Context, Sites};
use crate::syntax::{Span, Tokens};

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

    pub fn context(self, token: usize) -> Context {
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
    pub fn context(self) -> Context {
        self.view.context(self.candidate.call.token)
    }

    /// The finding that says why the argument stays as it is.
    pub fn kept(self, code: Code, message: impl Into<String>) -> Finding {
        Finding::new(code, self.span(), message)
    }
}
