//! Counts through the readings of a site.

use crate::limits;
use crate::scope::DefinitionId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Name(Vec<u8>),
    Call(DefinitionId),
}

/// Counts through all combinations of choices. Later choices depend on earlier ones, so they are found by reading.
#[derive(Debug, Default)]
pub(super) struct Odometer {
    /// What is chosen for, the choice, and how many there are.
    wheels: Vec<(Subject, usize, usize)>,
    pub(super) readings: usize,
}

impl Odometer {
    /// Moves to the next combination; `false` after the last.
    pub(super) fn turn(&mut self) -> bool {
        self.readings += 1;
        while self.wheels.pop_if(|(_, choice, count)| *choice + 1 >= *count).is_some() {}
        let turned = self.wheels.last_mut().map(|(_, choice, _)| *choice += 1).is_some();
        self.readings == 1 || (turned && self.readings <= limits::READINGS + 1)
    }

    pub(super) fn choose(&mut self, subject: &Subject, count: usize) -> usize {
        if count > 1 && self.wheels.iter().all(|(known, ..)| known != subject) {
            self.wheels.push((subject.clone(), 0, count));
        }
        self.wheels.iter().find(|(known, ..)| known == subject).map_or(0, |&(_, choice, _)| choice)
    }
}
