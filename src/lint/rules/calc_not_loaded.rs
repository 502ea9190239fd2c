//! calc's syntax in a document that never loads calc.

use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::LintContext;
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

pub(in crate::lint) fn detect(context: &LintContext) -> Vec<Finding> {
    if !context.views.iter().all(|view| view.never_loads_calc()) {
        return Vec::new();
    }
    let surely_needs_calc = |finding: &&Finding| {
        finding.site
            && !matches!(
                finding.code,
                outcomes::SKIPPED | outcomes::PRINTED | outcomes::FRAGILE_CONTEXT | outcomes::UNKNOWN_NAME
            )
    };
    context.sites.findings.iter().filter(surely_needs_calc).map(finding).collect()
}

fn finding(site: &Finding) -> Finding {
    let message = "the document never loads calc, so TeX prints the rest of this expression";
    let hint = if site.is_change() {
        "run `texcalc rewrite`, or add `\\usepackage{calc}`"
    } else {
        "add `\\usepackage{calc}`"
    };
    Finding::new(CODE, site.span.clone(), message).with_hint(hint)
}
