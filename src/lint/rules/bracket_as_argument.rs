//! A row that starts with `[`.

use crate::facts::{Words, environment};
use crate::finding::Safety;
use crate::finding::{Code, Description, Finding, Severity};
use crate::limits;
use crate::lint::Misreading;
use crate::rewrite::FileInDocument;
use crate::scope::Place;
use crate::sites::Candidate;
use crate::syntax::{Fence, Kind, readable};

pub(in crate::lint) const CODE: Code = &Description {
    name: "bracket-as-argument",
    severity: Severity::Error,
    summary: "text in brackets is taken for an optional argument",
    explanation: "`\\\\` and the rules of booktabs look for a `[`, also on the next line, and read what it holds as \
                  a length. Put braces around the text.",
    flags: "",
    example: r"\documentclass{article}\begin{document}a\\ [Esc] b\end{document}",
};

/// How many tokens back the start of the environment is looked for.
const REACH: usize = 4000;

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    let (slot, tokens) = (misreading.slot, misreading.slot.tokens());
    let open = slot.range.start.checked_sub(1).filter(|&open| tokens.is(open, Kind::Mark(b'[')))?;
    let command = tokens.name(slot.call).filter(|name| *name == b"\\" || name.ends_with(b"rule"))?;
    let is_apart = !tokens.gap(open).is_empty() && open <= slot.call + 2 && command != b"rule";
    if !is_apart
        || slot.view.context(slot.call).foreign
        || misreading.unknown().is_some()
        || misreading.repair().is_some()
        || slot.candidate?.argument.fence != Fence::Mark
    {
        return None;
    }
    let span = tokens.extent(&(open..slot.range.end + 1));
    let (text, shown) = ([b"{", &tokens.text[span.clone()], b"}"].concat(), readable(&tokens.text[span.clone()]));
    let message = format!("`\\{}` takes `{shown}` for a length, so TeX stops with an error", readable(command));
    Some(Finding::new(CODE, span.clone(), message).with_hint(format!("write `{{{shown}}}`")).with_fix(
        span,
        text,
        Safety::Safe,
    ))
}

/// Whether `candidate` follows `\\` after a space in what may be one of amsmath's displays or their like, where
/// it is no length.
pub(in crate::lint) fn is_not_taken(view: FileInDocument, candidate: &Candidate) -> bool {
    let (tokens, call) = (view.tokens(), candidate.call.token);
    if !candidate.quirks.line_break || tokens.gap(candidate.argument.tokens.start.saturating_sub(1)).is_empty() {
        return false;
    }
    let mut depth = 0_i32;
    let opens = |&at: &usize| {
        depth += i32::from(tokens.is_named(at, "end")) - i32::from(tokens.is_named(at, "begin"));
        depth < 0
    };
    let around = (call.saturating_sub(REACH)..call).rev().find(opens).and_then(|begin| tokens.word(begin + 1));
    let is_display = |name: &[u8]| name != b"array" && environment(name).is_some_and(|known| known.is_math);
    let may_have_own = || Words::OwnLineBreak.all().any(|name| !view.scope().uses(name.as_bytes()).is_empty());
    candidate.obstacle.is_some()
        || may_have_own()
        || has_hidden_display(view)
        || around.is_some_and(|(name, _)| is_display(name))
}

/// Whether a macro such as `\def\ba#1\ea{\begin{align}#1\end{align}}` may put text into a display.
fn has_hidden_display(view: FileInDocument) -> bool {
    let scope = view.scope();
    let is_in_delimited_macro = |&place: &Place| {
        let around = view.sites().context(place).definition.and_then(|id| scope.definition(id).as_macro());
        around.is_some_and(|found| found.signature.is_none())
    };
    view.packages().may_load("amsmath")
        && scope.uses(b"align").iter().take(limits::MENTIONS_ASKED).any(is_in_delimited_macro)
}
