//! Counts through the readings of a site.

use crate::calc::Lexeme;
use crate::limits;
use crate::scope::DefinitionId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Name(Lexeme),
    Call(DefinitionId),
}

/// Counts through all combinations of choices. Later choices depend on earlier ones, so they are found by reading.
#[derive(Debug, Default)]
pub(super) struct Combinations {
    /// What is chosen for, the choice, and how many there are.
    choices: Vec<(Subject, usize, usize)>,
    pub(super) readings: usize,
}

impl Combinations {
    /// Moves to the next combination; `false` after the last.
    pub(super) fn advance(&mut self) -> bool {
        self.readings += 1;
        while self.choices.pop_if(|(_, choice, count)| *choice + 1 >= *count).is_some() {}
        let turned = self.choices.last_mut().map(|(_, choice, _)| *choice += 1).is_some();
        self.readings == 1 || (turned && self.readings <= limits::READINGS + 1)
    }

    /// This reading's choice among `seen`. With `hidden` there is one more, the first, for which it returns `None`.
    pub(super) fn pick<'a, T>(&mut self, subject: Subject, seen: &'a [T], hidden: bool) -> Option<&'a T> {
        let count = seen.len() + usize::from(hidden);
        let choice = self.choices.iter().find(|(known, ..)| *known == subject).map(|&(_, choice, _)| choice);
        if choice.is_none() && count > 1 {
            self.choices.push((subject, 0, count));
        }
        seen.get(choice.unwrap_or(0).checked_sub(usize::from(hidden))?)
    }
}
