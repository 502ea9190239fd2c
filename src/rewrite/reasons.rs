//! Puts into words why a site is kept.

use bstr::ByteSlice;

use super::decide::Seen;
use super::{Code, Finding, Switches, hoist, mistakes};
use crate::calc::{Cause, Fault, Mistake, Parsed};
use crate::facts::{Role, commands};
use crate::lower::Obstacle;
use crate::prove::Trail;
use crate::syntax::{Span, readable};

/// What a pasted text may hold that e-TeX cannot take as it stands, and how to say so.
const CULPRITS: [(&str, &str); 8] = [
    ("of{", "a call of one of calc's functions"),
    ("/", "a division"),
    ("\\real", "`\\real`"),
    ("\\ratio", "`\\ratio`"),
    ("+", "a sum"),
    ("-", "a difference"),
    ("\\relax", "`\\relax`"),
    ("{", "braces"),
];

pub(super) fn fault(seen: Seen, fault: &Fault, trails: &[Trail]) -> Finding {
    let through = |message: String| match trails.last().filter(|_| {
        seen.tokens().text[fault.span.clone()].starts_with(b"#") || trails.iter().any(|trail| trail.slot.is_none())
    }) {
        Some(trail) if !message.contains(&readable(&seen.tokens().text[fault.span.clone()])) => {
            format!("{message}; {}", trail.origin(&seen.view.analysis.scope))
        }
        _ => message,
    };
    let has_own_units = || {
        commands(|role| role == Role::NewUnit).iter().any(|(name, _)| !seen.view.analysis.scope.uses(name).is_empty())
    };
    match (&fault.cause, trails.last()) {
        (Cause::Mistake(Mistake::MissingUnit), _) if has_own_units() => {
            seen.kept(Code::Unsupported, "the document declares units of its own")
        }
        (&Cause::Mistake(mistake), None) => mistakes::finding(seen, mistake, &fault.span),
        (Cause::Mistake(_), Some(trail)) => blame(seen, trail, "with a text that calc would reject here"),
        (Cause::Unknown(name), _) => seen.kept(Code::UnknownName, through(format!("`{name}` is not known"))),
        (Cause::Macro(why), _) => seen.kept(Code::UnsafeMacro, through(why.clone())),
        (Cause::Parameter(why), _) => seen.kept(Code::UnsafeParameter, through(why.clone())),
        (Cause::Unsupported(why), _) => seen.kept(Code::Unsupported, through((*why).into())),
        (Cause::Limit(why), _) => seen.kept(Code::Limit, *why),
    }
}

pub(super) fn obstacle(
    seen: Seen,
    obstacle: &Obstacle,
    parsed: &Parsed,
    trails: &[Trail],
    switches: Switches,
) -> Finding {
    let paste_of = |span: &Span| parsed.pastes.iter().position(|paste| paste.span.contains(&span.start));
    match obstacle {
        Obstacle::Measure(span) => {
            if let Some(trail) = paste_of(span).and_then(|paste| holding(seen, trails, paste, "of")) {
                return blame(seen, trail, "with a measured box in it");
            }
            let command = seen.tokens().bytes(seen.tokens().index_at(span.start));
            let refusal = switches.hoist.then(|| hoist::refusal(seen)).flatten();
            let why = refusal.map(|why| format!(", and {why}")).unwrap_or_default();
            seen.kept(Code::MeasuresBox, format!("`{}` needs a box typeset{why}", readable(command)))
        }
        &Obstacle::Cut(paste) => {
            let culprit = CULPRITS
                .iter()
                .find_map(|&(text, words)| Some((holding(seen, trails, paste, text)?, format!("with {words} in it"))));
            match culprit.or_else(|| {
                Some((
                    holding(seen, trails, paste, "")?,
                    "with a text that the exact form would have to split or drop".into(),
                ))
            }) {
                Some((trail, what)) => blame(seen, trail, &what),
                None => seen.kept(Code::UnsafeMacro, "the exact form would have to split a macro"),
            }
        }
        Obstacle::NeedsLatex(operation) => {
            seen.kept(Code::NeedsLatex, format!("e-TeX has no exact form for {operation}"))
        }
        Obstacle::NoExactForm(why) => seen.kept(Code::NoExactForm, *why),
        Obstacle::TooLong => seen.kept(Code::NoExactForm, "the exact form is too long to read"),
        Obstacle::NotPlain => {
            seen.kept(Code::NotPlain, "the result is neither a value nor one coefficient and register")
        }
        Obstacle::Unexpandable => seen.kept(
            Code::FragileContext,
            "the exact form is expandable, and this text may be expanded before its registers are set",
        ),
    }
}

/// For readings that each have an exact form, but not the same one.
pub(super) fn disagreement(seen: Seen, trails: &[Trail]) -> Finding {
    match trails.last() {
        Some(trail) => blame(seen, trail, "with a text that needs another form than its others do"),
        None => {
            seen.kept(Code::FragileContext, "its names have other meanings in another document that includes the file")
        }
    }
}

/// The last text pasted into the call `paste` that holds `needle`.
fn holding<'t>(seen: Seen, trails: &'t [Trail], paste: usize, needle: &str) -> Option<&'t Trail> {
    let text = |trail: &Trail| seen.view.analysis.scope.files[trail.place.file].source(&trail.text);
    trails.iter().rfind(|trail| trail.paste == paste && text(trail).contains_str(needle))
}

fn blame(seen: Seen, trail: &Trail, what: &str) -> Finding {
    seen.kept(
        if trail.slot.is_some() { Code::UnsafeParameter } else { Code::UnsafeMacro },
        format!("{} {what}", trail.origin(&seen.view.analysis.scope)),
    )
}
