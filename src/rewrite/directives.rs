//! Comments that tell texcalc to keep out: `texcalc: skip`, `off`, `on` and `skip-file`.

use memchr::memmem;

use super::{Code, Finding, View};
use crate::sites::Candidate;
use crate::syntax::{Span, readable, without_mark};

const WORDS: [&str; 4] = ["skip", "off", "on", "skip-file"];

#[derive(Debug, Default)]
pub(super) struct Directives {
    /// The stretches that are switched off, and the lines that are skipped; each list in order.
    off: Vec<Span>,
    lines: Vec<Span>,
    whole_file: bool,
    pub mistakes: Vec<Finding>,
}

impl Directives {
    pub fn read(view: View) -> Self {
        let (scope, tokens) = (&view.analysis.scope, view.tokens());
        let (text, mut directives, mut off_from) = (tokens.text, Self::default(), None);
        let mut last: Option<Span> = None;
        for start in memmem::find_iter(text, "calc")
            .filter_map(|at| at.checked_sub(3))
            .filter(|&at| text[at..at + 3].eq_ignore_ascii_case(b"tex"))
        {
            last = last.filter(|comment| comment.contains(&start)).or_else(|| tokens.comment_at(start));
            let Some(comment) = last.clone() else { continue };
            let rest = text[start + 7..comment.end].trim_ascii_start();
            let (colon, rest) = rest.strip_prefix(b":").map_or((false, rest), |rest| (true, rest.trim_ascii_start()));
            let word =
                &rest[..rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte)).count()];
            let span = start..comment.end - rest.len() + word.len();
            match (colon && text[start..].starts_with(b"texcalc"), word) {
                (true, b"skip") => {
                    let lines = scope.lines(view.file);
                    let line = lines.number(start);
                    let before = &text[lines.span(line).start..comment.start];
                    let alone = without_mark(before).trim_ascii_start().is_empty();
                    directives.lines.push(lines.span(line + usize::from(alone)));
                }
                (true, b"off") => off_from = off_from.or(Some(start)),
                (true, b"on") => directives.off.extend(off_from.take().map(|from| from..start)),
                (true, b"skip-file") => directives.whole_file = true,
                // Without the colon it is prose, unless a directive's word ends the comment.
                _ if colon
                    || (word.len() == rest.trim_ascii_end().len()
                        && WORDS.iter().any(|known| known.as_bytes() == word)) =>
                {
                    let word = readable(word).to_lowercase();
                    let nearest =
                        WORDS.iter().min_by_key(|known| strsim::damerau_levenshtein(known, &word)).unwrap_or(&WORDS[0]);
                    let message = format!("`{}` is no directive", readable(text[span.clone()].trim_ascii_end()));
                    directives.mistakes.push(
                        Finding::new(Code::BadDirective, span, message)
                            .with_hint(format!("did you mean `texcalc: {nearest}`?")),
                    );
                }
                _ => {}
            }
        }
        directives.off.extend(off_from.map(|from| from..text.len()));
        directives
    }

    /// Whether the site at `argument`, in the call that begins `call`, is to be left alone.
    pub fn cover(&self, call: &Span, argument: &Span, candidate: &Candidate) -> bool {
        // In a list of keys or columns over several lines, a line means the sites that stand on it.
        let first_line = call.start..call.start + 1;
        self.cover_span(argument) || self.cover_span(if candidate.assigns.is_some() { call } else { &first_line })
    }

    pub fn cover_span(&self, span: &Span) -> bool {
        let overlaps = |spans: &[Span]| {
            spans
                .get(spans.partition_point(|other| other.end <= span.start))
                .is_some_and(|other| other.start < span.end.max(span.start + 1))
        };
        self.whole_file || overlaps(&self.off) || overlaps(&self.lines)
    }
}
