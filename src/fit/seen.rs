//! A thing with the sizes that it has at one place in a document, and changes to it.

use std::ops::Range;

use super::lengths::Sp;
use crate::calc::{Grammar, tokenize};
use crate::finding::{Edit, Safety};
use crate::page::Thing;
use crate::prove::{CertainValue, FileInDocument, Question, Variable};
use crate::scope::{FileId, Place};
use crate::syntax::{Kind, readable};
use crate::tex::{Scaled, Type, Value};

/// LaTeX's registers where a thing begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sizes {
    pub line: Sp,
    pub text_width: Sp,
    pub column_width: Sp,
    pub text_height: Sp,
    pub tabcolsep: Sp,
    /// What `\fbox` adds on both sides together.
    pub frame: Sp,
}

#[derive(Clone, Debug)]
pub(crate) struct Seen<'a> {
    pub view: FileInDocument<'a, 'a>,
    pub thing: Thing,
    /// If it stands in a macro, the call through which it comes to the page.
    pub call: Option<Place>,
    pub sizes: Sizes,
    pub width: Sp,
    pub height: Sp,
    pub inner: Vec<Seen<'a>>,
}

/// A change that makes something fit, perhaps in several files.
#[derive(Clone, Debug)]
pub(crate) struct Repair {
    pub edits: Vec<(FileId, Edit)>,
    /// Each step in words, as in "write `width=\linewidth`".
    pub steps: Vec<String>,
    pub safety: Safety,
}

impl Repair {
    pub fn new(file: FileId, edit: Edit, step: impl Into<String>) -> Self {
        Self { edits: vec![(file, edit)], steps: vec![step.into()], safety: Safety::Safe }
    }

    /// Writes `text` in the place of some tokens.
    pub fn replacing(view: FileInDocument, tokens: &Range<usize>, text: &str) -> Self {
        Self::new(view.file, Edit::new(view.tokens().extent(tokens), text), format!("write `{text}`"))
    }

    pub fn unsure_if(self, is_unsure: bool) -> Self {
        Self { safety: if is_unsure { Safety::Likely } else { self.safety }, ..self }
    }

    /// Both repairs. Of two edits at one place, the first counts.
    pub fn and(mut self, other: Self) -> Self {
        for (file, edit) in other.edits {
            let clashes = |(own_file, own): &(FileId, Edit)| {
                *own_file == file && own.span == edit.span && (!own.span.is_empty() || own.text == edit.text)
            };
            if !self.edits.iter().any(clashes) {
                self.edits.push((file, edit));
            }
        }
        self.steps.extend(other.steps);
        Self { safety: self.safety.max(other.safety), ..self }
    }

    pub fn hint(&self) -> String {
        if self.steps.len() > 1 && self.steps.iter().all(|step| *step == self.steps[0]) {
            return format!("{} for each", self.steps[0]);
        }
        let steps = self.steps.join(", and ");
        match steps.split_once("write `") {
            Some((before, sizes)) if sizes.contains("`, and write `") => {
                format!("{before}give them, in this order, `{}", sizes.replace("`, and write `", "`, `"))
            }
            _ => steps,
        }
    }
}

impl<'a> Seen<'a> {
    /// Where its author has put it: the thing itself, or the call of the macro that holds it.
    pub fn place(&self) -> Place {
        self.call.unwrap_or(self.view.place(self.thing.tokens.start))
    }

    pub fn text(&self, tokens: &Range<usize>) -> String {
        readable(self.view.tokens().source(tokens))
    }

    /// The argument of the call that the parameter at `token` stands for.
    pub fn argument_for(&self, token: usize) -> Option<(FileInDocument<'a, 'a>, Range<usize>)> {
        let (scope, call) = (self.view.scope(), self.call?);
        let (id, slot) = scope.owner(self.view.place(token))?;
        let (name, _, start) = crate::sites::invocation(&scope.files[call.file], call.token)?;
        let signature = scope.definition(id).as_macro()?.signature.as_ref().filter(|_| scope.defined(name) == [id])?;
        let argument = scope.files[call.file].call(start, signature, false).get(slot)?.tokens.clone();
        Some((FileInDocument { file: call.file, ..self.view }, argument))
    }

    pub fn has_parameter(&self, tokens: &Range<usize>) -> bool {
        tokens.clone().any(|at| self.view.tokens().is(at, Kind::Parameter))
    }

    /// The value of a length that stands where the thing begins.
    pub fn length(&self, tokens: Range<usize>) -> Option<Sp> {
        let (analysis, place) = (self.view.analysis, self.view.place(tokens.start));
        let known = |variable: &Variable| {
            let size = match variable {
                Variable::Command(name) if name == b"linewidth" || name == b"hsize" => self.sizes.line,
                Variable::Command(name) if name == b"textwidth" => self.sizes.text_width,
                Variable::Command(name) if name == b"columnwidth" => self.sizes.column_width,
                Variable::Command(name) if name == b"tabcolsep" => self.sizes.tabcolsep,
                _ => return analysis.shown_at(place, variable),
            };
            Some(CertainValue::Value(Value::from(Scaled::new(size).ok()?)))
        };
        let question = Question { place, grammar: Grammar::Calc, ty: Type::Glue, box_sizes: false };
        Some(analysis.value(question, &tokenize(self.view.tokens(), self.view.file, tokens), &known)?.number().into())
    }
}
