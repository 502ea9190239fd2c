//! What a reader makes of some text, whichever definitions its macros have.

use super::combinations::Combinations;
use super::reader::Reader;
use super::{Analysis, CertainValue, Variable};
use crate::calc::{Cause, Fault, Grammar, Parsed, Parser, Stream, Token};
use crate::scope::Place;
use crate::tex::{Type, Value};

/// How many combinations of definitions are tried before the answer is left open.
const MOST_READINGS: usize = 16;

/// Who reads a text, where, and as what.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub place: Place,
    pub grammar: Grammar,
    pub ty: Type,
    /// Whether `\width` and its kin are lengths here.
    pub box_sizes: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    /// Some reading is right.
    Reads,
    /// Every reading fails, and the first in this way.
    Fails(Fault),
    /// A reading meets something that we cannot follow.
    Open(Option<Fault>),
}

impl Analysis<'_> {
    pub fn verdict(&self, question: Question, text: &[Token]) -> Verdict {
        let (mut combinations, mut first) = (Combinations::default(), None);
        for _ in 0..MOST_READINGS {
            match self.next_reading(question, text, &mut combinations, &|_| None) {
                None => return first.map_or(Verdict::Open(None), Verdict::Fails),
                Some((Ok(_), _)) => return Verdict::Reads,
                Some((Err(_), true)) => return Verdict::Open(None),
                Some((Err(fault), _)) if matches!(fault.cause, Cause::Mistake(_)) => drop(first.get_or_insert(fault)),
                Some((Err(fault), _)) => return Verdict::Open(Some(fault)),
            }
        }
        Verdict::Open(None)
    }

    /// The value that every reading has, where `known` tells what is certain.
    pub fn value(
        &self,
        question: Question,
        text: &[Token],
        known: &dyn Fn(&Variable) -> Option<CertainValue>,
    ) -> Option<Value> {
        let (mut combinations, mut agreed) = (Combinations::default(), None);
        for _ in 0..MOST_READINGS {
            let Some((reading, _)) = self.next_reading(question, text, &mut combinations, known) else { return agreed };
            let value = reading.ok()??;
            (*agreed.get_or_insert(value) == value).then_some(())?;
        }
        None
    }

    /// Each reading that calc has of `text`, unless one fails.
    pub fn expressions(&self, question: Question, text: &[Token]) -> Option<Vec<Parsed>> {
        let (mut combinations, mut all) = (Combinations::default(), Vec::new());
        while let Some(mut reader) =
            Reader::new(self, question.place, self.scope.is_open(question.place.file), &mut combinations)
        {
            reader.box_sizes = question.box_sizes;
            all.push(Parser::new(&mut Stream::new(text.to_vec()), &mut reader).parse(question.ty.in_calc()).ok()?);
            (all.len() <= MOST_READINGS).then_some(())?;
        }
        Some(all)
    }

    /// The result of the next combination, and whether it rests on a guess.
    fn next_reading(
        &self,
        question: Question,
        text: &[Token],
        combinations: &mut Combinations,
        known: &dyn Fn(&Variable) -> Option<CertainValue>,
    ) -> Option<(Result<Option<Value>, Fault>, bool)> {
        let mut reader = Reader::new(self, question.place, self.scope.is_open(question.place.file), combinations)?;
        (reader.box_sizes, reader.certain) = (question.box_sizes, Some(known));
        let result = Parser::new(&mut Stream::new(text.to_vec()), &mut reader).read_by(question.grammar, question.ty);
        Some((result.map(|value| value.filter(|_| !reader.has_more_values)), reader.guessed))
    }
}
