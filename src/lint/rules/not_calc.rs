//! calc's syntax in an argument that someone else reads.

use super::Rule;
use crate::calc::{Shape, is_function, shape};
use crate::facts::{Evaluator, Role, role};
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::Misreading;
use crate::prove::{Assumptions, FileInDocument};
use crate::sites::Candidate;
use crate::syntax::{Tokens, readable};
use crate::tex::Type;

pub(super) const RULE: Rule = Rule { explain, inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "not-calc",
    severity: Severity::Warning,
    summary: "calc does not read this argument",
    explanation: "calc only reads what a command passes to `\\setlength` or `\\setcounter`. Elsewhere TeX takes the \
                  first operand, and the rest is printed, dropped, or an error. Write `\\dimexpr`, or set a length \
                  first.",
    flags: "",
    example: r"\fontsize{10pt*2}{24pt}\selectfont",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    let slot = misreading.slot;
    if let (None, Some(name)) = (slot.candidate, slot.tokens().name(slot.call))
        && let Some(finding) = after_primitive(slot.view, slot.call, name)
    {
        return Some(finding);
    }
    let finding = match slot.candidate {
        Some(candidate) => of_argument(misreading.slot.view, candidate)?,
        None => Finding::new(CODE, misreading.slot.span(), "TeX reads one operand and no more, and prints the rest"),
    };
    let advice = finding.hint.as_deref().unwrap_or("set a length first, and use that here");
    misreading.is_calc_syntax().then(|| misreading.finding_on_all(CODE, &finding.message, advice))
}

/// For the arguments whose names we cannot follow.
fn inspect(view: FileInDocument) -> Vec<Finding> {
    let arguments = view.sites().of(view.file).iter().filter(|candidate| !view.is_frozen(candidate.call.token));
    let primitives = view.tokens().commands().filter_map(|(token, name)| after_primitive(view, token, name));
    arguments.filter_map(|candidate| of_argument(view, candidate)).chain(primitives).collect()
}

fn after_primitive(view: FileInDocument, token: usize, name: &[u8]) -> Option<Finding> {
    let tokens = view.tokens();
    let at = function_after_primitive(tokens, token, name)?;
    let message = format!(
        "`\\{}` reads its operand itself, so calc's `{}` does not work here",
        readable(name),
        readable(tokens.bytes(at))
    );
    let hint = "use `\\hspace` or `\\vspace`, or set a length with `\\settowidth` first";
    (view.scope().defined(tokens.name(at)?).is_empty() && !view.is_frozen(token))
        .then(|| Finding::new(CODE, tokens.span(at), message).with_hint(hint))
}

fn of_argument(view: FileInDocument, candidate: &Candidate) -> Option<Finding> {
    let tokens = view.tokens();
    let shape = shape(tokens, candidate.argument.tokens.clone());
    let is_expression = || {
        view.analysis
            .readings(candidate, Assumptions { plain: true, ..Assumptions::default() })
            .next()
            .is_some_and(|reading| reading.parsed.is_ok_and(|parsed| parsed.needs_calc()))
    };
    let reader = match candidate.evaluator {
        Evaluator::Plain if shape >= Shape::Function || (shape == Shape::Infix && is_expression()) => {
            "TeX reads one operand and no more"
        }
        Evaluator::Etex if shape >= Shape::Function => "e-TeX reads it, which lacks calc's functions",
        _ => return None,
    };
    let span = tokens.extent(&candidate.argument.tokens);
    let hint = match (shape, candidate.ty) {
        (Shape::Infix, Type::Integer) => "compute it in `\\numexpr…\\relax`, whose division rounds",
        (Shape::Infix, _) => "compute it in `\\dimexpr…\\relax`, whose division rounds",
        (_, Type::Integer) => "set a counter with `\\setcounter` first, and use its `\\value` here",
        _ => "set a length with `\\setlength` or `\\settowidth` first, and use that here",
    };
    Some(Finding::new(CODE, span, format!("calc does not read this argument: {reader}")).with_hint(hint))
}

/// The index of `\widthof` or its kin, if it is the operand of the primitive at `at`.
fn function_after_primitive(tokens: &Tokens, at: usize, name: &[u8]) -> Option<usize> {
    let is_prefix = |at: usize| tokens.bytes(at).iter().all(|byte| b"0123456789.-+".contains(byte));
    let operand = Some(at)
        .filter(|_| role(name) == Some(Role::Reader) && !matches!(name, b"ifx" | b"ifdefined"))
        .map(|at| at + 1 + usize::from(is_prefix(at + 1)))?;
    tokens.name(operand).filter(|name| name.ends_with(b"of") && is_function(name)).map(|_| operand)
}
