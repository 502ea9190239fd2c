//! `0.5textwidth`

use super::Rule;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::slot::{is_inert, may_not_run};
use crate::lint::typo::{Piece, Repair, Typo};
use crate::prove::FileInDocument;
use crate::sites::Candidate;
use crate::syntax::{readable, word};
use crate::tex::Type;

pub(super) const RULE: Rule = Rule { code: CODE, explain, repair, inspect };
pub(in crate::lint) const CODE: Code = &Description {
    name: "missing-backslash",
    severity: Severity::Error,
    summary: "the name of a length lacks its backslash",
    explanation: "Without its backslash, a length's name is just letters. TeX stops, and prints them.",
    flags: "",
    example: r"\hspace{0.5textwidth}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    let is_name = |text: String| {
        let name = readable(word(text.trim_start_matches('/').as_bytes()));
        (misreading.slot.view.scope().is_register(name.as_bytes()) && name != "fill").then_some(name)
    };
    let name = is_name(misreading.rest())
        .or_else(|| (misreading.slot.text() == b"fill").then(|| "fill".into()))
        .or_else(|| is_name(misreading.after()))
        .filter(|_| misreading.unknown().is_none())?;
    Some(misreading.finding_on_all(
        CODE,
        format!("`{name}` has no backslash, so TeX stops with an error"),
        &format!("write `\\{name}`"),
    ))
}

fn repair(typo: &Typo) -> Option<Repair> {
    let slash = [typo.at, typo.at + 1].into_iter().find(|&at| {
        typo.has(at, Piece::Over) && typo.term_before(at).is_none_or(|term| typo.has(term.end - 1, Piece::Number))
    });
    let at = slash.map_or(typo.at + usize::from(typo.has(typo.at, Piece::Number)), |slash| slash + 1);
    let name = typo.get(at, Piece::Word).filter(|name| typo.slot.view.scope().is_register(name.as_bytes()))?;
    // A number before a length drops its stretch, and `\fill` is nothing else.
    let is_scaled_away = name == "fill" && (typo.len() > 1 || typo.wanted_type() != Type::Glue);
    let safety = if slash.is_some() { Safety::Likely } else { Safety::Safe };
    (!is_scaled_away).then(|| typo.replaced(slash.unwrap_or(at)..at + 1, &format!("\\{name}"), safety))
}

/// For `\setlength{parindent}{0pt}`.
fn inspect(view: FileInDocument) -> Vec<Finding> {
    let tokens = view.tokens();
    let of_target = |candidate: &Candidate| {
        let (target, call) = (&candidate.assigns.as_ref()?.target, candidate.call.token);
        let name = str::from_utf8(tokens.source(target)).ok().filter(|_| candidate.quirks.rigid_too)?;
        (view.scope().is_register(name.as_bytes()) && !is_inert(view, call)).then(|| {
            Finding::new(
                CODE,
                tokens.extent(target),
                format!("`{name}` has no backslash, so TeX prints it on the page"),
            )
            .with_hint(format!("write `\\{name}`"))
            .with_fix(tokens.extent(target), format!("\\{name}"), Safety::Safe)
            .doubtful_if(may_not_run(view, call))
        })
    };
    view.sites().of(view.file).iter().filter_map(of_target).collect()
}
