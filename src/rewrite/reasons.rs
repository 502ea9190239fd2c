//! Puts into words why a site is kept.

use bstr::ByteSlice;

use super::readings::SiteReading;
use super::{Outcome, Switches, hoist, outcomes};
use crate::calc::{Cause, Fault, Mistake};
use crate::finding::Finding;
use crate::lower::{Obstacle, Refusal};
use crate::prove::{CandidateInDocument, Trail};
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

pub(super) fn fault(site: CandidateInDocument, fault: &Fault, trails: &[Trail]) -> Outcome {
    let through = |message: String| match trails.last().filter(|_| {
        site.tokens().text[fault.span.clone()].starts_with(b"#") || trails.iter().any(|trail| trail.slot.is_none())
    }) {
        Some(trail) if !message.contains(&readable(&site.tokens().text[fault.span.clone()])) => {
            format!("{message}; {}", trail.origin(site.scope()))
        }
        _ => message,
    };
    let finding = match (&fault.cause, trails.last()) {
        (Cause::Mistake(Mistake::MissingUnit), _) if site.scope().declares_units() => {
            site.kept(outcomes::UNSUPPORTED, "the document declares units of its own")
        }
        (Cause::Mistake(_), None) => return Outcome::Rejected,
        (Cause::Mistake(_), Some(trail)) => blame(site, trail, "with a text that calc would reject here"),
        (Cause::Unknown(name), _) => site.kept(outcomes::UNKNOWN_NAME, through(format!("`{name}` is not known"))),
        (Cause::Macro(why), _) => site.kept(outcomes::UNSAFE_MACRO, through(why.clone())),
        (Cause::Parameter(why), _) => site.kept(outcomes::UNSAFE_PARAMETER, through(why.clone())),
        (Cause::Unsupported(why), _) => site.kept(outcomes::UNSUPPORTED, through((*why).into())),
        (Cause::Limit(why), _) => site.kept(outcomes::LIMIT, *why),
    };
    Outcome::Kept(Box::new(finding))
}

pub(super) fn refusal(site: CandidateInDocument, refusal: &Refusal<SiteReading>, switches: Switches) -> Finding {
    match refusal {
        Refusal::Obstacle(reading, found) => obstacle(reading, found, switches),
        Refusal::Disagreement(reading) => disagreement(reading.site, &reading.trails),
        Refusal::NoReading => site.kept(outcomes::UNSUPPORTED, "the expression has no reading"),
    }
}

fn obstacle(
    &SiteReading { site, ref parsed, ref trails }: &SiteReading,
    obstacle: &Obstacle,
    switches: Switches,
) -> Finding {
    let paste_of = |span: &Span| parsed.pastes.iter().position(|paste| paste.span.contains(&span.start));
    match obstacle {
        Obstacle::Measure(span) => {
            if let Some(trail) = paste_of(span).and_then(|paste| holding(site, trails, paste, "of")) {
                return blame(site, trail, "with a measured box in it");
            }
            let command = site.tokens().bytes(site.tokens().index_at(span.start));
            let refusal = switches.hoist.then(|| hoist::refusal(site)).flatten();
            let why = refusal.map(|why| format!(", and {why}")).unwrap_or_default();
            site.kept(outcomes::MEASURES_BOX, format!("`{}` needs a box typeset{why}", readable(command)))
        }
        &Obstacle::Cut(paste) => {
            let culprit = CULPRITS
                .iter()
                .find_map(|&(text, words)| Some((holding(site, trails, paste, text)?, format!("with {words} in it"))));
            match culprit.or_else(|| {
                Some((
                    holding(site, trails, paste, "")?,
                    "with a text that the exact form would have to split or drop".into(),
                ))
            }) {
                Some((trail, what)) => blame(site, trail, &what),
                None => site.kept(outcomes::UNSAFE_MACRO, "the exact form would have to split a macro"),
            }
        }
        Obstacle::NeedsLatex(operation) => {
            site.kept(outcomes::NEEDS_LATEX, format!("e-TeX has no exact form for {operation}"))
        }
        Obstacle::NoExactForm(why) => site.kept(outcomes::NO_EXACT_FORM, *why),
        Obstacle::TooLong => site.kept(outcomes::NO_EXACT_FORM, "the exact form is too long to read"),
        Obstacle::NotPlain => {
            site.kept(outcomes::NOT_PLAIN, "the result is neither a value nor one coefficient and register")
        }
        Obstacle::Unexpandable => site.kept(
            outcomes::FRAGILE_CONTEXT,
            "the exact form is expandable, and this text may be expanded before its registers are set",
        ),
    }
}

/// For readings that each have an exact form, but not the same one.
fn disagreement(site: CandidateInDocument, trails: &[Trail]) -> Finding {
    match trails.last() {
        Some(trail) => blame(site, trail, "with a text that needs another form than its others do"),
        None => site.kept(
            outcomes::FRAGILE_CONTEXT,
            "its names have other meanings in another document that includes the file",
        ),
    }
}

/// The last text pasted into the call `paste` that holds `needle`.
fn holding<'t>(site: CandidateInDocument, trails: &'t [Trail], paste: usize, needle: &str) -> Option<&'t Trail> {
    let text = |trail: &Trail| site.scope().files[trail.place.file].source(&trail.text);
    trails.iter().rfind(|trail| trail.paste == paste && text(trail).contains_str(needle))
}

fn blame(site: CandidateInDocument, trail: &Trail, what: &str) -> Finding {
    site.kept(
        if trail.slot.is_some() { outcomes::UNSAFE_PARAMETER } else { outcomes::UNSAFE_MACRO },
        format!("{} {what}", trail.origin(site.scope())),
    )
}
