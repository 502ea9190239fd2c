//! `\hspace{\textwith}`

use super::Rule;
use super::length_as_factor::is_given_to_factor;
use crate::facts::{Inclusion, Words, length_of_space};
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::names::{all_is_known, counter_exists, is_undeclared, register_meant};
use crate::lint::slot::{Trouble, is_inert, may_not_run};
use crate::lint::typo::{Piece, Repair, Typo};
use crate::prove::FileInDocument;
use crate::sites::Candidate;
use crate::syntax::readable;

pub(super) const RULE: Rule = Rule { code: CODE, explain, repair, inspect };
pub(in crate::lint) const CODE: Code = &Description {
    name: "undeclared-length",
    severity: Severity::Error,
    summary: "nothing declares this length",
    explanation: "TeX says \"Undefined control sequence\". It is an error where every package is known and the name \
                  is assigned to. It is a warning where the name is only read, since a package may have a macro of \
                  that name, or where it is one slip away from a known length.",
    flags: "",
    example: r"\documentclass{article}\begin{document}\setlength{\gap}{1cm}\end{document}",
};

fn message(name: &str) -> String {
    format!("nothing declares a length `{name}`, so TeX stops with an error")
}

/// For a name that is read.
fn explain(misreading: &Misreading) -> Option<Finding> {
    let (name, view) = (misreading.unknown().filter(|name| name.starts_with('\\'))?, misreading.slot.view);
    if misreading.culprit() != name || Words::NoValue.has(&name[1..]) || !is_undeclared(view, name) {
        return None;
    }
    let has_no_packages =
        all_is_known(view) && view.packages().requests.iter().all(|request| request.include.kind == Inclusion::Class);
    let is_counter =
        !view.scope().is_open(view.file) && counter_exists(view, &name[1..]) && misreading.can_be_repaired();
    let is_argument = misreading.slot.candidate.is_some() && misreading.slot.text().ends_with(name.as_bytes());
    (register_meant(view, name).is_some() || is_counter || (has_no_packages && is_argument)).then(|| {
        misreading.finding(CODE, message(name), &format!("declare it with `\\newlength{{{name}}}`")).doubtful_if(true)
    })
}

fn repair(typo: &Typo) -> Option<Repair> {
    let (view, Trouble::Unknown(name)) = (typo.slot.view, &typo.trouble) else { return None };
    let counter =
        || name.strip_prefix('\\').filter(|bare| counter_exists(view, bare)).map(|bare| format!("\\value{{{bare}}}"));
    typo.get(typo.at, Piece::Command).filter(|command| command == name && length_of_space(name).is_none())?;
    Some(typo.replaced(typo.at..typo.at + 1, &counter().or_else(|| register_meant(view, name))?, Safety::Likely))
}

/// For the names that are assigned to.
fn inspect(view: FileInDocument) -> Vec<Finding> {
    view.sites().of(view.file).iter().filter_map(|candidate| of_target(view, candidate)).collect()
}

fn of_target(view: FileInDocument, candidate: &Candidate) -> Option<Finding> {
    let (target, call) = (&candidate.assigns.as_ref()?.target, candidate.call.token);
    let name = view.tokens().name(target.start).filter(|_| target.len() == 1 && candidate.quirks.rigid_too)?;
    let (name, span) = (format!("\\{}", readable(name)), view.tokens().span(target.start));
    if !is_undeclared(view, &name) || is_inert(view, call) || is_given_to_factor(view, candidate) {
        return None;
    }
    let finding =
        Finding::new(CODE, span.clone(), message(&name)).doubtful_if(!all_is_known(view) || may_not_run(view, call));
    match register_meant(view, &name) {
        Some(meant) => Some(finding.with_hint(format!("write `{meant}`")).with_fix(span, meant, Safety::Likely)),
        None => all_is_known(view).then(|| finding.with_hint(format!("put `\\newlength{{{name}}}` before it"))),
    }
}
