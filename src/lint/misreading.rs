//! A text that its reader cannot read, and how to say so.

use super::repair::repair;
use super::slot::{Slot, Trouble};
use super::typo::Repair;
use crate::calc::{Grammar, Mistake};
use crate::finding::{Code, Finding};
use crate::prove::Verdict;
use crate::syntax::{Span, readable};

pub(super) struct Misreading<'a, 'b, 'c> {
    pub slot: &'c Slot<'a, 'b>,
    pub trouble: Trouble,
    /// The bytes at fault.
    pub at: Span,
}

impl<'a, 'b, 'c> Misreading<'a, 'b, 'c> {
    pub fn new(slot: &'c Slot<'a, 'b>, trouble: Trouble, at: Span) -> Self {
        let Span { start, end } = slot.span();
        Self { slot, trouble, at: at.start.clamp(start, end)..at.end.clamp(start, end) }
    }

    pub fn is(&self, mistake: Mistake) -> bool {
        self.trouble == Trouble::Mistake(mistake)
    }

    pub fn unknown(&self) -> Option<&str> {
        if let Trouble::Unknown(name) = &self.trouble { Some(name) } else { None }
    }

    pub fn culprit(&self) -> String {
        readable(self.slot.tokens().text.get(self.at.clone()).unwrap_or_default())
    }

    /// The text from the culprit to the end.
    pub fn rest(&self) -> String {
        readable(&self.slot.tokens().text[self.at.start..self.slot.span().end])
    }

    /// The text after the culprit.
    pub fn after(&self) -> String {
        readable(self.slot.tokens().text[self.at.end..self.slot.span().end].trim_ascii_start())
    }

    /// Whether the text that is left over goes on with the arithmetic.
    pub fn is_run_on(&self) -> bool {
        let rest = self.rest();
        let mut characters = rest.chars().filter(|character| *character != ' ');
        self.is(Mistake::LeftOver)
            && characters.next().is_some_and(|first| "+-*/".contains(first))
            && characters.next().is_some_and(|second| second.is_ascii_digit())
    }

    /// Whether calc could read the text, though it is not the reader here.
    pub fn is_calc_syntax(&self) -> bool {
        let (slot, written) = (self.slot, self.slot.written());
        let is_stretch = self.is(Mistake::LeftOver) && self.rest().starts_with(['p', 'm']);
        !is_stretch
            && matches!(slot.grammars[0], Grammar::Plain | Grammar::Etex)
            && matches!(slot.verdict_by(Grammar::Calc, &written), Verdict::Reads)
    }

    pub fn can_be_repaired(&self) -> bool {
        repair(self.slot).is_some()
    }

    /// The hint is the repaired text where the intent is plain, and else `advice`.
    pub fn finding(&self, code: Code, message: impl Into<String>, advice: &str) -> Finding {
        let finding = Finding::new(code, self.at.clone(), message);
        match repair(self.slot) {
            Some((span, Repair { text, safety })) => {
                finding.with_hint(format!("write `{text}`")).with_fix(span, text, safety)
            }
            None => finding.with_hint(advice),
        }
    }

    /// The same, about the whole text.
    pub fn finding_on_all(&self, code: Code, message: impl Into<String>, advice: &str) -> Finding {
        Finding { span: self.slot.span(), ..self.finding(code, message, advice) }
    }
}
