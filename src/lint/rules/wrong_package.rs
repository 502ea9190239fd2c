//! `\subfigure[…]{…}` under subcaption.

use super::Rule;
use crate::facts::{Rival, rivals};
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::slot::is_inert;
use crate::prove::FileInDocument;

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "wrong-package",
    severity: Severity::Warning,
    summary: "a command is used as another package defines it",
    explanation: "The packages subfigure, subfig and subcaption use the same names for different things. Under the \
                  wrong one, a caption or a picture is read as a width.",
    flags: "",
    example: r"\usepackage{subcaption}\subfigure[Spring]{picture}",
};

fn inspect(view: FileInDocument) -> Vec<Finding> {
    rivals().flat_map(|rival| uses(view, &rival)).collect()
}

fn uses(view: FileInDocument, rival: &Rival) -> Vec<Finding> {
    let (packages, name) = (view.packages(), rival.name.trim_start_matches('\\'));
    let is_wrong = packages.surely_loads(rival.wrong_under)
        && !rival.right_under.split(' ').any(|right| packages.surely_loads(right))
        && view.scope().defined(name.as_bytes()).is_empty()
        // A configuration can make subfig imitate its forerunner.
        && !view.scope().has_option(rival.wrong_under, "config");
    if !is_wrong {
        return Vec::new();
    }
    let (tokens, is_command) = (view.tokens(), name != rival.name);
    let is_call = |&at: &usize| {
        let next = if is_command {
            Some(at + 1).filter(|_| tokens.is_named(at, name))
        } else {
            tokens.word(at + 1).map(|(_, next)| next).filter(|_| tokens.is_named(at, "begin"))
        };
        // The package subfigure lets its command be written as an environment, with the picture in the braces.
        let argument = next.and_then(|next| tokens.group(tokens.after_options(next)));
        argument.is_some_and(|inside| is_command || inside.len() <= 2) && !is_inert(view, at)
    };
    let form = if is_command { "command" } else { "environment" };
    let message =
        format!("{} has no {form} `{}` with these arguments, so TeX misreads them", rival.wrong_under, rival.name);
    let own =
        view.scope().uses(name.as_bytes()).iter().filter(|place| place.file == view.file).map(|place| place.token);
    own.filter(is_call).map(|at| Finding::new(CODE, tokens.span(at), &message).with_hint(rival.advice)).collect()
}
