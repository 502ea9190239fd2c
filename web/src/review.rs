//! Runs `check`, `check --fix` and `rewrite` on some files, and puts the results as the page shows them.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use similar::{ChangeTag, TextDiff};
use texcalc::{Diagnostic, Error, Options, Project};

/// How many unchanged lines stand around a change.
const CONTEXT_LINES: usize = 2;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Choices {
    natural: bool,
    fix: bool,
    drop_calc: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Reviewed {
    pub name: String,
    /// Why the file could not be read, if so.
    error: Option<String>,
    /// Those of the file as it came, and what is to say about calc after the changes.
    problems: Vec<Problem>,
    diff: Vec<DiffLine>,
    pub is_changed: bool,
    #[serde(skip)]
    pub output: Vec<u8>,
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

pub fn review(files: &BTreeMap<String, Vec<u8>>, choices: Choices) -> Result<Vec<Reviewed>, Error> {
    let (mut project, mut options) = (Project::new(), Options::default());
    (options.natural, options.drop_calc) = (choices.natural, choices.drop_calc);
    // A name that leads out of the project is left alone.
    let stays_inside =
        |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    let key = |name: &str| Path::new(name).components().filter(|part| *part != Component::CurDir).collect::<PathBuf>();
    let by_path: BTreeMap<_, _> =
        files.iter().filter(|(name, _)| stays_inside(name)).map(|file| (key(file.0), file)).collect();
    for (path, (_, content)) in &by_path {
        project.add(path, &content[..]);
    }
    let checked = project.check(&options)?;
    if choices.fix {
        for file in project.fix(&options, false)? {
            if let Ok(content) = file.result {
                project.add(file.path, content);
            }
        }
    }
    let reviewed = checked.into_iter().zip(project.rewrite(&options)?).filter_map(|(checked, rewritten)| {
        let &(name, before) = by_path.get(&checked.path)?;
        let error = checked.result.as_ref().err().map(Error::to_string);
        let output = rewritten.result.map_or_else(|_| before.clone(), |rewritten| rewritten.output);
        let problems = checked.result.unwrap_or_default().into_iter().map(|found| problem(found, before)).collect();
        Some(Reviewed {
            name: name.clone(),
            error,
            problems,
            diff: diff(before, &output),
            is_changed: output != *before,
            output,
        })
    });
    Ok(reviewed.collect())
}

fn problem(found: Diagnostic, text: &[u8]) -> Problem {
    let replacement = |fix: texcalc::Fix| Replacement {
        from: units(text, fix.edit.span.start),
        to: units(text, fix.edit.span.end),
        insert: shown(&fix.edit.replacement),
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
fn shown(bytes: &[u8]) -> String {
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
    let difference = TextDiff::from_lines(&before, &after);
    let operations = difference.grouped_ops(CONTEXT_LINES).concat();
    let line = |change: similar::Change<&str>| DiffLine {
        kind: match change.tag() {
            ChangeTag::Equal => "same",
            ChangeTag::Delete => "old",
            ChangeTag::Insert => "new",
        },
        number: change.old_index().or(change.new_index()).map_or(0, |index| index + 1),
        text: change.value().trim_end_matches(['\r', '\n']).to_owned(),
    };
    operations.iter().flat_map(|operation| difference.iter_changes(operation)).map(line).collect()
}
