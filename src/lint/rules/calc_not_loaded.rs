//! calc's syntax in a document that never loads calc.

use crate::facts::Evaluator;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::{LintContext, Misreading};
use crate::rewrite::outcomes;

pub(in crate::lint) const CODE: Code = &Description {
    name: "calc-not-loaded",
    severity: Severity::Warning,
    summary: "the document uses calc's syntax and never loads calc",
    explanation: "Without calc, TeX takes the first operand and prints the rest of the expression on the page, \
                  usually with no error. This is reported only when every class and package of the document is \
                  known. Load calc, or rewrite.",
    flags: "",
    example: r"\documentclass{article}\begin{document}\hspace{\textwidth-1cm}\end{document}",
};

const MESSAGE: &str = "the document never loads calc, so TeX prints the rest of this expression";

pub(in crate::lint) fn detect(misreading: &Misreading) -> Option<Finding> {
    let is_for_calc = misreading.slot.candidate?.evaluator == Evaluator::Calc;
    (is_for_calc && misreading.is_calc_syntax())
        .then(|| misreading.finding_on_all(CODE, MESSAGE, "add `\\usepackage{calc}`"))
}

/// For the sites whose names we cannot follow.
pub(in crate::lint) fn detect_sites(context: &LintContext) -> Vec<Finding> {
    if !context.views.iter().all(|view| view.never_loads_calc()) {
        return Vec::new();
    }
    let surely_needs_calc = |finding: &&Finding| {
        finding.site
            && finding.code.severity == Severity::Note
            && !matches!(
                finding.code,
                outcomes::SKIPPED
                    | outcomes::UNSUPPORTED
                    | outcomes::PRINTED
                    | outcomes::FRAGILE_CONTEXT
                    | outcomes::UNKNOWN_NAME
            )
    };
    context.sites.findings.iter().filter(surely_needs_calc).map(finding).collect()
}

fn finding(site: &Finding) -> Finding {
    let hint = if site.is_change() {
        "run `texcalc rewrite`, or add `\\usepackage{calc}`"
    } else {
        "add `\\usepackage{calc}`"
    };
    Finding::new(CODE, site.span.clone(), MESSAGE).with_hint(hint)
}
