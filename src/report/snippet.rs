//! A diagnostic with the source that it is about.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::text::escape;
use crate::finding::{Finding, Severity};
use crate::syntax::{line_end, line_start, readable};

/// How many bytes around a diagnostic a snippet shows, and how many of the text itself.
const MARGIN: usize = 120;
const MARKED: usize = 1000;

/// `position` is the line and column of `finding` in `text`.
pub(crate) fn snippet(
    path: &str,
    text: &[u8],
    finding: &Finding,
    severity: Severity,
    position: (usize, usize),
    colour: bool,
) -> String {
    let (entry, span) = (finding.code, &finding.span);
    let end = span.end.min(span.start + MARKED);
    // The search for the ends of the line is bounded, since a whole file may be one line.
    let (near, far) = (span.start.saturating_sub(MARGIN), text.len().min(end + MARGIN));
    let (from, to) = (near + line_start(&text[near..], span.start - near), line_end(&text[..far], end));
    let clean = |part: &[u8]| {
        readable(part).replace("\r\n", "\n").split(['\n', '\r']).map(escape).collect::<Vec<_>>().join("\n")
    };
    let (before, marked) = (clean(&text[from..span.start]).replace('\u{FEFF}', ""), clean(&text[span.start..end]));
    let source = format!("{before}{marked}{}", clean(&text[end..to]));
    let level = match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let lines = Snippet::source(&source)
        .line_start(position.0)
        .fold(false)
        .annotation(AnnotationKind::Primary.span(before.len()..before.len() + marked.len()));
    let path = escape(path);
    let group =
        Group::with_title(level.primary_title(escape(&finding.message)).id(entry.name)).element(lines.path(&path));
    let flags = (!finding.flags.is_empty()).then(|| format!("{} would rewrite it", finding.flags.join(" or ")));
    let group = group.elements(finding.notes.iter().map(|note| Level::NOTE.message(escape(note))));
    let group = group.elements(finding.hint.iter().chain(&flags).map(|hint| Level::HELP.message(escape(hint))));
    // The renderer counts the column in the text that it is given, which may be cut or escaped.
    let place = |column: usize| format!("{path}:{}:{column}", position.0);
    if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group]).replacen(
        &place(before.chars().count() + 1),
        &place(position.1),
        1,
    )
}
