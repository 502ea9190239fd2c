//! A unified diff that `git apply` accepts. Only the lines that edits touch are compared, so the time is linear.

use std::ops::Range;
use std::path::Path;

use anstyle::{AnsiColor, Style};
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, DiffOp, DiffTag};

use super::Screen;
use super::text::escape;
use crate::finding::Edit;
use crate::project::path_bytes;
use crate::syntax::readable;

/// Unchanged lines around each change.
const CONTEXT: usize = 3;
/// A longer run of changed lines is shown as replaced whole.
const COMPARED_LINES: usize = 200;

/// The diff of the file at `path`, relative to where it will be applied. `new` is `old` with `edits` made.
pub(crate) fn unified_diff(path: &Path, old: &[u8], new: &[u8], edits: &[Edit], screen: Screen) -> Vec<u8> {
    // To git, only LF ends a line.
    let [old_lines, new_lines] = [old, new].map(|text| text.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let mut diff = Vec::new();
    let mut add = |style: Style, sign: &str, lines: &[&[u8]]| {
        diff.extend(lines.iter().flat_map(|text| line(screen, style, sign, text)));
    };
    add(Style::new().bold(), "--- ", &[&header("a", path)]);
    add(Style::new().bold(), "+++ ", &[&header("b", path)]);
    for hunk in similar::group_diff_ops(operations(old, &old_lines, &new_lines, edits), CONTEXT) {
        add(AnsiColor::Cyan.on_default(), "", &[format!("{}\n", UnifiedHunkHeader::new(&hunk)).as_bytes()]);
        for (tag, before, after) in hunk.iter().map(DiffOp::as_tag_tuple) {
            if tag == DiffTag::Equal {
                add(Style::new(), " ", &old_lines[before]);
            } else {
                add(AnsiColor::Red.on_default(), "-", &old_lines[before]);
                add(AnsiColor::Green.on_default(), "+", &new_lines[after]);
            }
        }
    }
    diff
}

fn operations(old: &[u8], old_lines: &[&[u8]], new_lines: &[&[u8]], edits: &[Edit]) -> Vec<DiffOp> {
    let line_ends = |text: &[u8]| memchr::memchr_iter(b'\n', text).count();
    // The runs of touched lines, in the old text and in the new.
    let mut runs: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    let (mut at, mut old_line, mut new_line) = (0, 0, 0);
    for edit in edits {
        let passed = line_ends(&old[at..edit.span.start]);
        let first = (old_line + passed, new_line + passed);
        (at, old_line, new_line) =
            (edit.span.end, first.0 + line_ends(&old[edit.span.clone()]), first.1 + line_ends(&edit.text));
        let ends = (old_lines.len().min(old_line + 1), new_lines.len().min(new_line + 1));
        match runs.last_mut() {
            Some((before, after)) if before.end >= first.0 => (before.end, after.end) = ends,
            _ => runs.push((first.0..ends.0, first.1..ends.1)),
        }
    }
    let mut operations = Vec::new();
    let mut add = |operation: DiffOp| match (operations.last_mut(), operation) {
        (_, DiffOp::Equal { len: 0, .. }) => {}
        (Some(DiffOp::Equal { len, .. }), DiffOp::Equal { len: more, .. }) => *len += more,
        _ => operations.push(operation),
    };
    let (mut old_index, mut new_index) = (0, 0);
    for (before, after) in runs {
        add(DiffOp::Equal { old_index, new_index, len: before.start - old_index });
        (old_index, new_index) = (before.end, after.end);
        if (2..=COMPARED_LINES).contains(&before.len().max(after.len())) {
            similar::capture_diff(Algorithm::Myers, old_lines, before, new_lines, after).into_iter().for_each(&mut add);
        } else {
            add(DiffOp::Replace {
                old_index: before.start,
                old_len: before.len(),
                new_index: after.start,
                new_len: after.len(),
            });
        }
    }
    add(DiffOp::Equal { old_index, new_index, len: old_lines.len() - old_index });
    operations
}

/// A file's name as git writes it, with the line end.
fn header(side: &str, path: &Path) -> Vec<u8> {
    let name = [side.as_bytes(), b"/", &path_bytes(path.strip_prefix("/").unwrap_or(path))].concat();
    let is_plain = |byte: &u8| !byte.is_ascii_control() && !b"\"\\".contains(byte);
    if name.iter().all(is_plain) {
        return [&name[..], if name.contains(&b' ') { b"\t\n" } else { b"\n" }].concat();
    }
    let quoted =
        name.iter().flat_map(|byte| if is_plain(byte) { vec![*byte] } else { format!("\\{byte:03o}").into_bytes() });
    b"\"".iter().copied().chain(quoted).chain(*b"\"\n").collect()
}

/// In a pipe the bytes are the file's own; on a terminal they are made harmless.
fn line(screen: Screen, style: Style, sign: &str, text: &[u8]) -> Vec<u8> {
    let (style, content) = (if screen.colour { style } else { Style::new() }, text.strip_suffix(b"\n").unwrap_or(text));
    let harmless = screen.is_terminal.then(|| escape(&readable(content.strip_suffix(b"\r").unwrap_or(content))));
    let note = if content.len() == text.len() { "\\ No newline at end of file\n" } else { "" };
    let content = harmless.as_ref().map_or(content, String::as_bytes);
    [format!("{style}{sign}").as_bytes(), content, format!("{style:#}\n{note}").as_bytes()].concat()
}
