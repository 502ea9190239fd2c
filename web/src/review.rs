//! Runs `check`, `check --fix` and `rewrite` on some files, and puts the results as the page shows them.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use similar::algorithms::{Capture, Replace, myers};
use similar::{ChangeTag, DiffableStr, group_diff_ops};
use texcalc::{Diagnostic, Edit, Error, Options, Project, Severity};

use crate::archive::Contents;

/// How many unchanged lines stand around a change.
const CONTEXT_LINES: usize = 2;

#[derive(Clone, Copy, Deserialize)]
pub struct Choices {
    fix: bool,
    calc: Calc,
}

/// Whether calc is kept, or in which forms its expressions are written without it.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Calc {
    Keep,
    Exact,
    Natural,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Reviewed {
    pub name: String,
    /// Why the file could not be read, if so.
    error: Option<String>,
    /// The problems of the file as it came, and those that are left after the repairs.
    found: Vec<Problem>,
    left: Vec<Problem>,
    diff: Vec<DiffLine>,
    pub is_changed: bool,
    /// The content after the repairs, and after calc is taken out too.
    #[serde(skip)]
    repaired: Vec<u8>,
    #[serde(skip)]
    pub output: Vec<u8>,
}

impl Reviewed {
    /// The repaired content with one more repair: that of the problem at `index` among those that are left.
    pub fn with_fix(&self, index: usize) -> Option<Vec<u8>> {
        let Edit { span, replacement, .. } = &self.left.get(index)?.fix.as_ref()?.edit;
        Some([self.repaired.get(..span.start)?, replacement, self.repaired.get(span.end..)?].concat())
    }
}

#[derive(Serialize)]
struct Problem {
    from: usize,
    to: usize,
    line: usize,
    severity: String,
    code: &'static str,
    message: String,
    hint: Option<String>,
    fix: Option<Replacement>,
}

#[derive(Serialize)]
struct Replacement {
    from: usize,
    to: usize,
    insert: String,
    #[serde(skip)]
    edit: Edit,
}

#[derive(Serialize)]
struct DiffLine {
    kind: &'static str,
    number: usize,
    text: String,
}

/// How many UTF-16 units stand before `offset` in UTF-8 text.
pub fn units(text: &[u8], offset: usize) -> usize {
    let of_byte = |byte: &u8| match byte.leading_ones() {
        1 => 0,
        4 => 2,
        _ => 1,
    };
    text.iter().take(offset).map(of_byte).sum()
}

/// `by_hand` has the files in which the user has chosen a repair.
pub fn review(files: &Contents, by_hand: &Contents, choices: Choices) -> Result<Vec<Reviewed>, Error> {
    let (mut project, mut options) = (Project::new(), Options::default());
    (options.natural, options.drop_calc) = (choices.calc == Calc::Natural, choices.calc != Calc::Keep);
    let by_path: BTreeMap<_, _> = files.iter().filter_map(|file| Some((path_inside(file.0)?, file))).collect();
    for (path, (_, content)) in &by_path {
        project.add(path, &content[..]);
    }
    let found = project.check(&options)?;
    let mut repaired: BTreeMap<_, _> =
        by_hand.iter().filter_map(|(name, content)| Some((path_inside(name)?, content.clone()))).collect();
    add_all(&mut project, &repaired);
    if choices.fix {
        repaired
            .extend(project.fix(&options, false)?.into_iter().filter_map(|file| Some((file.path, file.result.ok()?))));
        add_all(&mut project, &repaired);
    }
    let left = project.check(&options)?;
    let rewritten = if options.drop_calc { project.rewrite(&options)? } else { Vec::new() };
    let mut outputs: BTreeMap<_, _> =
        rewritten.into_iter().filter_map(|file| Some((file.path, file.result.ok()?.output))).collect();
    // Notes are about calc.
    let problems = |all: Result<Vec<Diagnostic>, Error>, text: &[u8]| {
        let wanted = all.into_iter().flatten().filter(|found| options.drop_calc || found.severity > Severity::Note);
        wanted.map(|found| problem(found, text)).collect()
    };
    let reviewed = found.into_iter().zip(left).filter_map(|(found, left)| {
        let &(name, before) = by_path.get(&found.path)?;
        let repaired = repaired.remove(&found.path).unwrap_or_else(|| before.clone());
        let output = outputs.remove(&found.path).unwrap_or_else(|| repaired.clone());
        Some(Reviewed {
            name: name.clone(),
            error: found.result.as_ref().err().map(Error::to_string),
            found: problems(found.result, before),
            left: problems(left.result, &repaired),
            diff: diff(before, &output),
            is_changed: output != *before,
            repaired,
            output,
        })
    });
    Ok(reviewed.collect())
}

/// `None` for a name that leads out of the project. Such a file is left alone.
fn path_inside(name: &str) -> Option<PathBuf> {
    let parts = Path::new(name).components().filter(|part| *part != Component::CurDir);
    parts.map(|part| matches!(part, Component::Normal(_)).then_some(part)).collect()
}

fn add_all(project: &mut Project, files: &BTreeMap<PathBuf, Vec<u8>>) {
    for (path, content) in files {
        project.add(path, &content[..]);
    }
}

fn problem(found: Diagnostic, text: &[u8]) -> Problem {
    let replacement = |fix: texcalc::Fix| Replacement {
        from: units(text, fix.edit.span.start),
        to: units(text, fix.edit.span.end),
        insert: shown(&fix.edit.replacement),
        edit: fix.edit,
    };
    Problem {
        from: units(text, found.span.start),
        to: units(text, found.span.end),
        line: found.line,
        severity: found.severity.to_string(),
        code: found.code,
        message: found.message,
        hint: found.hint,
        fix: found.fix.map(replacement),
    }
}

/// Text for the eye only: UTF-16 by its mark, UTF-8 if it is valid, and else Latin-1.
pub fn shown(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => wide(rest, u16::from_be_bytes),
        _ => str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), String::from),
    }
}

fn diff(before: &[u8], after: &[u8]) -> Vec<DiffLine> {
    let (before, after) = (shown(before), shown(after));
    let (old, new) = (before.tokenize_lines(), after.tokenize_lines());
    // `TextDiff` would bring all its algorithms into the download.
    let mut capture = Replace::new(Capture::new());
    let Ok(()) = myers::diff(&mut capture, &old, 0..old.len(), &new, 0..new.len());
    let operations = group_diff_ops(capture.into_inner().into_ops(), CONTEXT_LINES).concat();
    let line = |change: similar::Change<&str>| DiffLine {
        kind: match change.tag() {
            ChangeTag::Equal => "same",
            ChangeTag::Delete => "old",
            ChangeTag::Insert => "new",
        },
        number: change.old_index().or(change.new_index()).map_or(0, |index| index + 1),
        text: change.value().trim_end_matches(['\r', '\n']).to_owned(),
    };
    operations.iter().flat_map(|operation| operation.iter_changes(&old, &new)).map(line).collect()
}
