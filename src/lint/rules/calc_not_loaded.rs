//! calc's syntax in a document that never loads calc.

use super::Rule;
use crate::calc::{Cause, Grammar, Mistake, Shape};
use crate::facts::Evaluator;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::typo::{Piece, Repair, Typo};
use crate::prove::{Assumptions, CandidateInDocument, FileInDocument, Reading};
use crate::sites::Basis;
use crate::tex::Type;

pub(super) const RULE: Rule = Rule { code: CODE, explain, repair, inspect };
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

fn explain(misreading: &Misreading) -> Option<Finding> {
    let is_for_calc = misreading.slot.candidate?.evaluator == Evaluator::Calc;
    (is_for_calc && misreading.is_calc_syntax())
        .then(|| misreading.finding_on_all(CODE, MESSAGE, "add `\\usepackage{calc}`"))
}

/// Writes the value that calc would give the text, for a reader that is not calc.
fn repair(typo: &Typo) -> Option<Repair> {
    let (slot, is_count) = (typo.slot, typo.slot.ty == Type::Integer);
    // `2-3` may be a range of columns.
    let is_range = is_count && typo.text.split('-').all(|part| part.trim().parse::<u32>().is_ok());
    if slot.grammars[0] == Grammar::Calc || is_range || (typo.is(Mistake::LeftOver) && typo.has(typo.at, Piece::Word)) {
        return None;
    }
    // calc truncates a quotient that `\numexpr` rounds.
    let safety = if is_count && typo.text.contains('/') { Safety::Likely } else { Safety::Safe };
    Some(Repair { text: slot.exact_form(typo.text, slot.kept_type()).filter(|exact| exact != typo.text)?, safety })
}

/// For the sites whose names we cannot follow.
fn inspect(view: FileInDocument) -> Vec<Finding> {
    let needs_calc = |site: &CandidateInDocument| {
        let shows_it = |reading: Reading| match reading.parsed {
            Ok(parsed) => parsed.needs_calc() && !reading.guessed,
            Err(fault) => matches!(fault.cause, Cause::Macro(_) | Cause::Parameter(_)) && site.shape() >= Shape::Infix,
        };
        (site.candidate.evaluator, site.candidate.basis, &site.candidate.obstacle)
            == (Evaluator::Calc, Basis::Proved, &None)
            && !site.candidate.quirks.or_etex
            && site.may_need_calc(false)
            && view.never_loads_calc()
            && !view.is_frozen(site.candidate.call.token)
            && view.analysis.readings(site.candidate, Assumptions::default()).any(shows_it)
    };
    let sites = view.sites().of(view.file).iter().map(|candidate| CandidateInDocument { view, candidate });
    let hint = "add `\\usepackage{calc}`, or run `texcalc migrate`";
    sites.filter(needs_calc).map(|site| Finding::new(CODE, site.span(), MESSAGE).with_hint(hint)).collect()
}
