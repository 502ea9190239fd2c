//! A row that starts with `[`.

use super::Rule;
use crate::facts::{Words, environment};
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::prove::FileInDocument;
use crate::sites::Candidate;
use crate::syntax::{Fence, Kind, readable};

pub(super) const RULE: Rule = Rule { explain, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "bracket-as-argument",
    severity: Severity::Error,
    summary: "text in brackets is taken for an optional argument",
    explanation: "`\\\\` and the rules of booktabs look for a `[`, also on the next line, and read what it holds as \
                  a length. Put braces around the text.",
    flags: "",
    example: r"\documentclass{article}\begin{document}a\\ [Esc] b\end{document}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    let (slot, tokens) = (misreading.slot, misreading.slot.tokens());
    let open = slot.range.start.checked_sub(1).filter(|&open| tokens.is(open, Kind::Mark(b'[')))?;
    let command = tokens.name(slot.call).filter(|name| *name == b"\\" || name.ends_with(b"rule"))?;
    let is_apart = !tokens.gap(open).is_empty() && open <= slot.call + 2 && command != b"rule";
    // `[2 points]` is prose, though it is near a length.
    let is_prose = readable(slot.text())
        .split_whitespace()
        .skip(1)
        .any(|word| word.len() > 2 && word.chars().all(char::is_alphabetic));
    if !is_apart
        || slot.view.context(slot.call).foreign
        || misreading.unknown().is_some()
        || (misreading.can_be_repaired() && !is_prose)
        || slot.candidate?.argument.fence != Fence::Mark
    {
        return None;
    }
    let span = tokens.extent(&(open..slot.range.end + 1));
    let (text, shown) = ([b"{", &tokens.text[span.clone()], b"}"].concat(), readable(&tokens.text[span.clone()]));
    let message = format!("`\\{}` takes `{shown}` for a length, so TeX stops with an error", readable(command));
    let finding = Finding::new(CODE, span.clone(), message);
    Some(if slot.text().iter().all(|byte| byte.is_ascii_digit() || b".-".contains(byte)) {
        finding.with_hint(format!("write `{{{shown}}}` to print it, or give it a unit to skip that much"))
    } else {
        let safety = if misreading.can_be_repaired() { Safety::Likely } else { Safety::Safe };
        finding.with_hint(format!("write `{{{shown}}}`")).with_fix(span, text, safety)
    })
}

/// Whether `candidate` follows `\\` after a space in what may be one of amsmath's displays or their like, where
/// it is no length.
pub(in crate::lint) fn is_not_taken(view: FileInDocument, candidate: &Candidate) -> bool {
    let (tokens, call) = (view.tokens(), candidate.call.token);
    if !candidate.quirks.line_break || tokens.gap(candidate.argument.tokens.start.saturating_sub(1)).is_empty() {
        return false;
    }
    let is_display = |name: &[u8]| name != b"array" && environment(name).is_some_and(|known| known.is_math);
    let may_have_own = || Words::OwnLineBreak.all().any(|name| !view.scope().uses(name.as_bytes()).is_empty());
    candidate.obstacle.is_some() || may_have_own() || view.context(call).environment.is_some_and(is_display)
}
