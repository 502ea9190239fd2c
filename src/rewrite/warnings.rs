//! What is suspect without being a site.

use super::{Code, Finding, Report, View};
use crate::calc::{Shape, is_function, shape};
use crate::facts::{Evaluator, Role, role};
use crate::prove::Assumptions;
use crate::scope::Place;
use crate::sites::Candidate;
use crate::syntax::{Tokens, readable};
use crate::tex::Type;

/// calc's syntax in an argument that someone else reads.
pub(super) fn of_argument(view: View, candidate: &Candidate) -> Option<Finding> {
    let tokens = view.tokens();
    let shape = shape(tokens, candidate.argument.tokens.clone());
    let is_expression = || {
        view.analysis
            .readings(candidate, Assumptions { plain: true, inline: false })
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
    Some(Finding::new(Code::NotCalc, span, format!("calc does not read this argument: {reader}")).with_hint(hint))
}

pub(super) fn of_file(views: &[View], report: &Report) -> Vec<Finding> {
    let (scope, sites, file) = (&views[0].analysis.scope, &views[0].analysis.sites, views[0].file);
    let tokens = &scope.files[file];
    let mut warnings = Vec::new();
    for (token, name) in tokens.commands() {
        let warning = if is_global_assignment(tokens, token)
            && views.iter().any(|view| view.analysis.scope.packages.may_load("calc"))
        {
            let message = format!("with calc loaded, `\\global{}` is local", readable(tokens.bytes(token + 1)));
            let target = tokens
                .mandatory(token + 2)
                .map_or_else(|| "\\x".into(), |(target, _)| readable(tokens.source(&target.tokens)));
            Finding::new(Code::GlobalSetlength, tokens.extent(&(token..token + 2)), message)
                .with_hint(format!("drop `\\global`, and follow the call with `\\global{target}={target}`"))
        } else if let Some(at) = function_after_primitive(tokens, token, name)
            .filter(|&at| scope.defined(tokens.name(at).unwrap_or_default()).is_empty())
        {
            let message = format!(
                "`\\{}` reads its operand itself, so calc's `{}` does not work here",
                readable(name),
                readable(tokens.bytes(at))
            );
            Finding::new(Code::NotCalc, tokens.span(at), message)
                .with_hint("use `\\hspace` or `\\vspace`, or set a length with `\\settowidth` first")
        } else {
            continue;
        };
        warnings.extend((!sites.is_frozen(scope, Place { file, token })).then_some(warning));
    }
    if views.iter().all(|view| never_loads_calc(*view)) {
        let runs = |finding: &&Finding| {
            finding.site && !matches!(finding.code, Code::Skipped | Code::FragileContext | Code::UnknownName)
        };
        warnings.extend(report.findings.iter().filter(runs).map(|site| {
            let warning = Finding::new(
                Code::CalcNotLoaded,
                site.span.clone(),
                "the document never loads calc, so TeX prints the rest of this expression",
            );
            warning.with_hint(if site.edits.is_empty() {
                "add `\\usepackage{calc}`"
            } else {
                "run `texcalc rewrite`, or add `\\usepackage{calc}`"
            })
        }));
    }
    warnings
}

pub(super) fn is_global_assignment(tokens: &Tokens, at: usize) -> bool {
    tokens.is_named(at, "global") && matches!(tokens.name(at + 1), Some(b"setlength" | b"addtolength"))
}

/// The index of `\widthof` or its kin, if it is the operand of the primitive at `at`.
fn function_after_primitive(tokens: &Tokens, at: usize, name: &[u8]) -> Option<usize> {
    let is_prefix = |at: usize| tokens.bytes(at).iter().all(|byte| b"0123456789.-+".contains(byte));
    let operand = Some(at)
        .filter(|_| role(name) == Some(Role::Reader) && !matches!(name, b"ifx" | b"ifdefined"))
        .map(|at| at + 1 + usize::from(is_prefix(at + 1)))?;
    tokens.name(operand).filter(|name| name.ends_with(b"of") && is_function(name)).map(|_| operand)
}

fn never_loads_calc(view: View) -> bool {
    let scope = &view.analysis.scope;
    !scope.is_open(view.file) && !scope.packages.incomplete && !scope.packages.may_load("calc")
}
