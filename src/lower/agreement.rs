//! One text for all the readings of an expression, whichever definitions and arguments its names stand for.

use super::{Caution, Lowered, Obstacle};
use crate::tex::Give;

/// From the boldest to the most careful. The first under which all readings agree gives the result.
const CAUTIONS: [(Give, bool, bool); 6] = [
    (Give::Rigid, false, false),
    (Give::Finite, false, false),
    (Give::Infinite, false, false),
    (Give::Finite, true, false),
    (Give::Infinite, true, false),
    (Give::Infinite, true, true),
];

/// Why there is no such text, with the reading that shows it.
pub(crate) enum Refusal<'r, R> {
    Obstacle(&'r R, Obstacle),
    Disagreement(&'r R),
    NoReading,
}

pub(crate) fn agree<R>(
    readings: &[R],
    lower: impl Fn(&R, Caution) -> Result<Lowered, Obstacle>,
) -> Result<Lowered, Refusal<'_, R>> {
    let mut refusal = Refusal::NoReading;
    for opaque in [false, true] {
        for (give, spelled, registers) in CAUTIONS {
            match agree_under(readings, |reading| lower(reading, Caution { give, spelled, registers, opaque })) {
                Err(disagreement @ Refusal::Disagreement(_)) => refusal = disagreement,
                // That the values disagree says more than that nothing can be written without them.
                Err(Refusal::Obstacle(_, obstacle)) if opaque && !matches!(obstacle, Obstacle::NeedsLatex(_)) => {
                    return Err(refusal);
                }
                settled => return settled,
            }
        }
    }
    Err(refusal)
}

fn agree_under<R>(readings: &[R], lower: impl Fn(&R) -> Result<Lowered, Obstacle>) -> Result<Lowered, Refusal<'_, R>> {
    let mut agreed = None;
    for reading in readings {
        let lowered = lower(reading).map_err(|obstacle| Refusal::Obstacle(reading, obstacle))?;
        if *agreed.get_or_insert_with(|| lowered.clone()) != lowered {
            return Err(Refusal::Disagreement(reading));
        }
    }
    agreed.ok_or(Refusal::NoReading)
}
