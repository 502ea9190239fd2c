//! Writes several files so that their documents typeset as before, wherever the writing fails or is killed.

use std::io;
use std::path::{Path, PathBuf};

use super::write;
use crate::project::{Change, Stage, each, path_text};

/// What becomes of the other files when one cannot be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OnFailure {
    /// They are written, but calc stays loaded.
    KeepCalc,
    PutBack,
}

#[derive(Debug, Default)]
pub(super) struct Failures {
    pub messages: Vec<String>,
    /// The files that lack their changes.
    pub paths: Vec<PathBuf>,
}

/// One replacement of a file's stored bytes.
struct Step<'a> {
    stage: Stage,
    change: &'a Change,
    old: Vec<u8>,
    new: Vec<u8>,
}

/// Replaces the content of a file, if it is still the old one.
type Replace<'a> = &'a (dyn Fn(&Path, &[u8], &[u8]) -> io::Result<()> + Sync);

pub(super) fn write(changes: &[Change], on_failure: OnFailure) -> Failures {
    let steps = steps(changes);
    match on_failure {
        OnFailure::KeepCalc => each_by_itself(&steps, &write::replace),
        OnFailure::PutBack => all_or_none(&steps, &write::replace),
    }
}

fn steps(changes: &[Change]) -> Vec<Step<'_>> {
    let mut steps = Vec::new();
    for change in changes {
        let (file, mut old) = (&change.target.file, change.old());
        for (stage, new) in &change.stages {
            steps.push(Step { stage: *stage, change, old: file.stored(old), new: file.stored(new) });
            old = new;
        }
    }
    steps.sort_by_key(|step| step.stage);
    steps
}

impl Step<'_> {
    fn path(&self) -> &Path {
        &self.change.target.file.path
    }
}

impl Failures {
    fn add(&mut self, step: &Step, what: &str, error: &io::Error) {
        self.messages.push(format!("cannot {what} {}: {error}", path_text(&step.change.target.shown)));
        self.paths.push(step.path().to_owned());
    }
}

fn each_by_itself(steps: &[Step], replace: Replace) -> Failures {
    let mut failures = Failures::default();
    for stage in steps.chunk_by(|a, b| a.stage == b.stage) {
        for (step, result) in stage.iter().zip(each(stage, |step| replace(step.path(), &step.old, &step.new))) {
            result.unwrap_or_else(|error| failures.add(step, "write", &error));
        }
        if !failures.messages.is_empty() {
            break;
        }
    }
    failures
}

fn all_or_none(steps: &[Step], replace: Replace) -> Failures {
    let mut failures = Failures::default();
    let failed = steps
        .iter()
        .enumerate()
        .find_map(|(index, step)| replace(step.path(), &step.old, &step.new).err().map(|error| (index, error)));
    let Some((index, error)) = failed else { return failures };
    failures.add(&steps[index], "write", &error);
    // Going back further than a step that cannot be undone would leave a state that no stage has.
    let stuck =
        steps[..index].iter().rev().find_map(|step| Some((step, replace(step.path(), &step.new, &step.old).err()?)));
    match stuck {
        Some((step, error)) => {
            failures.add(step, "put back", &error);
            failures.messages.push("some of the changes are written; the documents typeset as before".into());
        }
        None => failures.messages[0].push_str("; nothing was written"),
    }
    failures
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::project::{Flags, InMemory, OptionsFinder, Target, Workspace, review};

    const SITE: &str = "1pt+2pt";

    fn project() -> InMemory {
        let main = r"\documentclass{article}\usepackage{calc}\begin{document}\hspace{1pt+2pt}\input{one}\input{two}\end{document}";
        let files = [("/a.tex", main), ("/one.tex", r"\hspace{1pt+2pt}"), ("/two.tex", r"\vspace{1pt+2pt}")];
        InMemory(files.map(|(path, text)| (path.into(), text.into())).into())
    }

    fn changes(files: &InMemory) -> Vec<Change> {
        let workspace = Workspace::new(files);
        let mut finder = OptionsFinder::new(files, Flags { drop_calc: Some(true), ..Flags::default() });
        let target = |path: &PathBuf| Target {
            shown: path.clone(),
            link: path.clone(),
            is_named: true,
            file: workspace.load(path).unwrap(),
            options: finder.of_file(path).unwrap(),
        };
        review(&workspace, files.0.keys().map(target).collect(), &|_| ()).iter().map(Change::of).collect()
    }

    fn has(files: &InMemory, text: &str) -> bool {
        files.0.values().any(|content| String::from_utf8_lossy(content).contains(text))
    }

    /// The files after writing with `how`, where the replacements that `fails` picks by their number fail.
    fn written(how: fn(&[Step], Replace) -> Failures, fails: impl Fn(usize) -> bool + Sync) -> (InMemory, Failures) {
        let (changes, state) = (changes(&project()), Mutex::new((project(), 0)));
        let failures = how(&steps(&changes), &|path, old, new| {
            let (files, count) = &mut *state.lock().unwrap();
            *count += 1;
            if fails(*count - 1) {
                return Err(io::Error::other("it is held open"));
            }
            assert_eq!(files.0.insert(path.into(), new.into()).unwrap(), old);
            assert!(has(files, "{calc}") || !has(files, SITE), "a kill here leaves an expression without calc");
            Ok(())
        });
        (state.into_inner().unwrap().0, failures)
    }

    #[test]
    fn a_failure_at_any_step_leaves_all_or_none() {
        let (files, failures) = written(all_or_none, |_| false);
        assert!(failures.messages.is_empty() && !has(&files, "{calc}") && !has(&files, SITE));
        for step in 0..steps(&changes(&project())).len() {
            let (files, failures) = written(all_or_none, |number| number == step);
            assert_eq!(files.0, project().0, "step {step}");
            assert!(failures.messages[0].ends_with("it is held open; nothing was written"));
        }
    }

    #[test]
    fn a_failure_that_lasts_leaves_calc_loaded() {
        for step in 1..steps(&changes(&project())).len() {
            let (files, failures) = written(all_or_none, |number| number >= step);
            assert!(has(&files, "{calc}") && failures.messages[1].starts_with("cannot put back"), "step {step}");
            assert!(has(&written(each_by_itself, |number| number == step).0, "{calc}"), "step {step}");
        }
    }
}
