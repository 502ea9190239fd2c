//! `0.5textwidth`

use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::names::is_register;
use crate::lint::slot::{is_inert, may_not_run};
use crate::lint::{LintContext, Misreading};
use crate::sites::Candidate;
use crate::syntax::{readable, word};

pub(in crate::lint) const CODE: Code = &Description {
    name: "missing-backslash",
    severity: Severity::Error,
    summary: "the name of a length lacks its backslash",
    explanation: "Without its backslash, a length's name is just letters. TeX stops, and prints them.",
    flags: "",
    example: r"\hspace{0.5textwidth}",
};

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    let is_name = |text: String| {
        let name = readable(word(text.trim_start_matches('/').as_bytes()));
        is_register(misreading.slot.view, &name).then_some(name)
    };
    let name = is_name(misreading.rest())
        .or_else(|| is_name(misreading.after()))
        .filter(|_| misreading.unknown().is_none())?;
    Some(misreading.finding_on_all(
        CODE,
        format!("`{name}` has no backslash, so TeX stops with an error"),
        &format!("write `\\{name}`"),
    ))
}

/// For `\setlength{parindent}{0pt}`.
pub(in crate::lint) fn detect_targets(context: &LintContext) -> Vec<Finding> {
    let (view, tokens) = (context.view(), context.view().tokens());
    let of_target = |candidate: &Candidate| {
        let (target, call) = (&candidate.assigns.as_ref()?.target, candidate.call.token);
        let name = str::from_utf8(tokens.source(target)).ok().filter(|_| candidate.quirks.rigid_too)?;
        (is_register(view, name) && !is_inert(view, call)).then(|| {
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
