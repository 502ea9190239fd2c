//! Comments that tell texcalc to keep out: `texcalc: skip`, `off`, `on` and `skip-file`.

use memchr::memmem;

use super::{FileId, Scope};
use crate::syntax::{Span, without_mark};

/// What may follow `texcalc:`.
pub(crate) const DIRECTIVES: [&str; 4] = ["skip", "off", "on", "skip-file"];
const NAME: &str = "texcalc";

#[derive(Debug, Default)]
pub(crate) struct Directives {
    /// The stretches that are switched off, and the lines that are skipped; each list in order.
    off: Vec<Span>,
    lines: Vec<Span>,
    whole_file: bool,
    /// What looks like a directive and is none.
    pub malformed: Vec<Span>,
}

impl Directives {
    pub fn read(scope: &Scope, file: FileId) -> Self {
        let (tokens, text) = (&scope.files[file], scope.files[file].text);
        let (mut directives, mut off_from) = (Self::default(), None);
        let mut last: Option<Span> = None;
        for start in mentions_of_our_name(text) {
            last = last.filter(|comment| comment.contains(&start)).or_else(|| tokens.comment_at(start));
            let Some(comment) = last.clone() else { continue };
            let rest = text[start + NAME.len()..comment.end].trim_ascii_start();
            let (colon, rest) = rest.strip_prefix(b":").map_or((false, rest), |rest| (true, rest.trim_ascii_start()));
            let word =
                &rest[..rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte)).count()];
            // Without the colon it is prose, unless a directive's word ends the comment.
            let is_meant = colon || DIRECTIVES.iter().any(|known| known.as_bytes() == rest.trim_ascii_end());
            match (colon && text[start..].starts_with(NAME.as_bytes()), word) {
                (true, b"skip") => directives.lines.push(skipped_line(scope, file, &comment)),
                (true, b"off") => off_from = off_from.or(Some(start)),
                (true, b"on") => directives.off.extend(off_from.take().map(|from| from..start)),
                (true, b"skip-file") => directives.whole_file = true,
                _ if is_meant => directives.malformed.push(start..comment.end - rest.len() + word.len()),
                _ => {}
            }
        }
        directives.off.extend(off_from.map(|from| from..text.len()));
        directives
    }

    pub fn cover(&self, span: &Span) -> bool {
        let overlaps = |spans: &[Span]| {
            spans
                .get(spans.partition_point(|other| other.end <= span.start))
                .is_some_and(|other| other.start < span.end.max(span.start + 1))
        };
        self.whole_file || overlaps(&self.off) || overlaps(&self.lines)
    }
}

/// Where `texcalc` stands in `text`, also as `TeXcalc`.
fn mentions_of_our_name(text: &[u8]) -> impl Iterator<Item = usize> {
    let starts = memmem::find_iter(text, "calc").filter_map(|at| at.checked_sub("tex".len()));
    starts.filter(|&at| text[at..at + NAME.len()].eq_ignore_ascii_case(NAME.as_bytes()))
}

/// The line of `comment`, or the next if the comment stands alone.
fn skipped_line(scope: &Scope, file: FileId, comment: &Span) -> Span {
    let lines = scope.lines(file);
    let line = lines.number(comment.start);
    let before = &scope.files[file].text[lines.span(line).start..comment.start];
    lines.span(line + usize::from(without_mark(before).trim_ascii_start().is_empty()))
}
