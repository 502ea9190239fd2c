//! Typesets a document as it is, for the pages that changes are tried against, and watches what runs in it.

use std::time::{Duration, Instant};

use super::job::{Input, Typesetter, Typesetting};
use super::setup::Setup;
use crate::project::{DocumentFiles, InMemory};

/// A probe can send TeX into a loop, so a run with marks gets only this part of the time limit, or this many times as
/// long as the document takes without them and a little more.
const PATIENCE: u32 = 4;
const GRACE: Duration = Duration::from_secs(5);

pub(super) struct Original {
    pub setup: Setup,
    /// The runs in which the document was watched.
    pub watched: Vec<Typesetting>,
}

impl Original {
    /// `watching` has the document with marks in it, the most telling first. The first that typesets is used.
    pub fn of(
        usual: &Typesetter,
        document: &DocumentFiles,
        texts: &InMemory,
        watching: &[Input],
    ) -> Result<Self, String> {
        if let Some(marked) = watching.first()
            && let Some(original) = Self::watched_from_the_start(usual, texts, marked)?
        {
            return Ok(original);
        }
        let start = Instant::now();
        let setup = Setup::search(usual, document, |typesetter| with_calc(typesetter, &Input::of(texts)))?;
        let hurried =
            Typesetter { limit: usual.limit.min(start.elapsed() * PATIENCE + GRACE), ..setup.typesetter.clone() };
        let mut watched = Vec::new();
        for marked in watching.iter().filter(|_| setup.works()) {
            let outcome = hurried.start()?.typeset(marked)?;
            if outcome.log.error.is_none() {
                watched.push(outcome);
                break;
            }
        }
        Ok(Self { setup, watched })
    }

    /// Most documents need two runs anyway, so the first has the marks. `None` if anything is amiss.
    fn watched_from_the_start(usual: &Typesetter, texts: &InMemory, marked: &Input) -> Result<Option<Self>, String> {
        let hurried = Typesetter { limit: usual.limit / PATIENCE, ..usual.clone() };
        let mut job = hurried.start()?;
        let first = job.run(marked)?;
        let finished = |outcome, watched| {
            Some(Self { setup: Setup { typesetter: usual.clone(), outcome, failed_engine: None }, watched })
        };
        if first.log.error.is_some() || !first.log.loaded_calc {
            return Ok(None);
        } else if !first.asks_for_another_run() {
            job = usual.start()?;
        }
        let second = job.run(&Input { texts: texts.clone(), prelude: marked.prelude.clone(), signals: Vec::new() })?;
        if second.log.error.is_some() {
            return Ok(None);
        }
        // The contents and the like are typeset only in the second run.
        let third = if work_of_calc(&second) > work_of_calc(&first) { Some(job.run(marked)?) } else { None };
        Ok(finished(second, std::iter::once(first).chain(third).collect()))
    }
}

/// How many operators calc was seen to read.
fn work_of_calc(run: &Typesetting) -> usize {
    run.log.notes.iter().filter(|(note, _)| note.starts_with(CALC_READ)).map(|(_, count)| count).sum()
}

/// How a note begins that has a text in which calc met an operator.
pub(super) const CALC_READ: &str = "READ ";

/// The promise is the pages with calc loaded, whether or not the document loads it.
fn with_calc(typesetter: Typesetter, input: &Input) -> Result<Setup, String> {
    let as_it_is = Setup::new(typesetter, input)?;
    if as_it_is.outcome.log.loaded_calc || as_it_is.outcome.was_stopped {
        return Ok(as_it_is);
    }
    let helped = Setup::new(Typesetter { add_calc: true, ..as_it_is.typesetter.clone() }, input)?;
    Ok(if helped.works() { helped } else { as_it_is })
}
