//! Reads every number and length of a file as its real reader would, and has the rules explain what fails.

use bstr::ByteSlice;

use super::misreading::Misreading;
use super::names::{all_is_known, is_engines_own, is_undeclared};
use super::primitives::slot_after;
use super::slot::{Slot, Trouble, is_inert, may_not_run};
use super::{explain, rules};
use crate::calc::{Grammar, Mistake};
use crate::facts::{Selector, Words};
use crate::finding::{Code, Finding, Safety};
use crate::limits;
use crate::prove::{FileInDocument, Verdict};
use crate::scope::Place;
use crate::sites::{Basis, Candidate, InPicture, Obstacle};
use crate::syntax::{Kind, readable};
use crate::tex::{Type, Unit};

/// What these rules find is a slip in any code. The others also meet text that a macro takes apart before it runs.
const PLAIN_SLIPS: [Code; 6] = [
    rules::missing_unit::CODE,
    rules::wrong_unit::CODE,
    rules::division_by_zero::CODE,
    rules::overflow::CODE,
    rules::calc_not_loaded::CODE,
    rules::not_calc::CODE,
];
/// What the names of the commands that define the next one begin with.
const DEFINERS: [&str; 5] = ["New", "Renew", "Declare", "Provide", "string"];
/// A length with no more digits than this before its point is small enough in any unit.
const HARMLESS_DIGITS: usize = 2;

/// What is wrong with the argument `candidate`, if something surely or probably is.
pub(crate) fn of_candidate(view: FileInDocument, candidate: &Candidate) -> Option<Finding> {
    if is_plainly_right(view.tokens().source(&candidate.argument.tokens), candidate.ty)
        || is_inert(view, candidate.call.token)
        || is_not_one_quantity(view, candidate)
        || may_be_no_call(view, candidate)
        || goes_on_with_register(view, candidate)
        || rules::length_as_factor::is_given_to_factor(view, candidate)
        || rules::bracket_as_argument::is_not_taken(view, candidate)
    {
        return None;
    }
    let slot = Slot::of_argument(view, candidate)?;
    let misreading = misread(&slot)?;
    let fit = fit_of_target(&slot, candidate);
    if fit == TargetFit::Takes || view.analysis.is_unused_default(candidate.place()) || is_named_value(view, candidate)
    {
        return None;
    }
    let is_guess =
        candidate.basis > Basis::Proved || candidate.obstacle == Some(Obstacle::LineBreak) || fit == TargetFit::MayTake;
    weighed(explain(&misreading)?.doubtful_if(is_guess), view, slot.call)
}

/// Whether the register that `\setlength` sets takes a text that is no length.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TargetFit {
    Takes,
    MayTake,
    NeedsLength,
}

/// Without calc, `\setlength` is a bare assignment, and so also sets `\tolerance` or `\thickmuskip`.
fn fit_of_target(slot: &Slot, candidate: &Candidate) -> TargetFit {
    let is_bare_assignment = candidate.ty != Type::Integer && slot.grammars.contains(&Grammar::Plain);
    let Some(assigns) = candidate.assigns.as_ref().filter(|_| is_bare_assignment) else {
        return TargetFit::NeedsLength;
    };
    let name = slot.tokens().name(assigns.target.start).unwrap_or_default();
    let reads_as_integer = || {
        let as_integer = Slot { ty: Type::Integer, ..slot.clone() };
        !matches!(as_integer.verdict_by(Grammar::Plain, &slot.written()), Verdict::Fails(_))
    };
    match slot.view.scope().register_type(name) {
        _ if assigns.adds && slot.text().starts_with(b"by") => TargetFit::Takes,
        Some(Type::Integer) if reads_as_integer() => TargetFit::Takes,
        None if Words::NoLength.has(name) => TargetFit::Takes,
        None if (name == b"count" || is_engines_own(name)) && reads_as_integer() => TargetFit::Takes,
        None if is_undeclared(slot.view, &readable(name)) && all_is_known(slot.view) => TargetFit::NeedsLength,
        None if slot.text().contains_str("mu") => TargetFit::Takes,
        None if reads_as_integer() && !slot.range.is_empty() => TargetFit::MayTake,
        _ => TargetFit::NeedsLength,
    }
}

/// Whether the argument is a symbol such as `*`, several values, or a parameter, whose calls are checked in its place.
fn is_not_one_quantity(view: FileInDocument, candidate: &Candidate) -> bool {
    let (tokens, range) = (view.tokens(), &candidate.argument.tokens);
    let text = tokens.source(range);
    let is_symbol = text.starts_with(b"*") || Words::NotALength.has(text);
    // enumitem takes `0pt .. 1em`, and adjustbox `{1pt}{2pt}`.
    let is_range = text.find("..").is_some_and(|at| at > 0 && !text[at - 1].is_ascii_digit());
    let is_groups = text.starts_with(b"{") && text.contains_str("}{");
    let has_own_macro = || tokens.commands_in(range.clone()).any(|(_, name)| !view.scope().defined(name).is_empty());
    let may_be_pair = candidate.quirks.pair && (text.contains(&b',') || has_own_macro());
    let is_handed_on = range.len() == 1 && tokens.is(range.start, Kind::Parameter);
    is_symbol || is_range || is_groups || may_be_pair || is_handed_on
}

/// Whether the argument is a word that another command may have given a meaning, as `\SetEnumitemValue` does.
fn is_named_value(view: FileInDocument, candidate: &Candidate) -> bool {
    let (scope, word) = (view.scope(), view.tokens().source(&candidate.argument.tokens));
    let names_it = |place: &Place| {
        let tokens = &scope.files[place.file];
        tokens.word(tokens.after(place.token + 1)).is_some_and(|(name, _)| name == word)
    };
    scope.uses(b"SetEnumitemValue").iter().any(names_it)
}

/// Whether the host's name is being defined here, or may mean something else.
fn may_be_no_call(view: FileInDocument, candidate: &Candidate) -> bool {
    let (tokens, context) = (view.tokens(), view.context(candidate.call.token));
    let is_definer = |name: &[u8]| DEFINERS.iter().any(|start| name.starts_with(start.as_bytes()));
    let looks_like_quantity =
        tokens.source(&candidate.argument.tokens).iter().any(|byte| byte.is_ascii_digit() || *byte == b'\\');
    // TikZ has a `\\` of its own, and an unknown command may give any name another meaning.
    tokens.taker_of(candidate.call.token).is_some_and(is_definer)
        || matches!(candidate.obstacle, Some(Obstacle::Redefined(_)))
        || (context.picture > InPicture::No && candidate.quirks.line_break)
        || (context.foreign && !looks_like_quantity)
}

/// In `\setlength\skip{\footins 1pt}` the name of the register goes on in the second argument.
fn goes_on_with_register(view: FileInDocument, candidate: &Candidate) -> bool {
    let target = candidate.assigns.as_ref().map(|assigns| &assigns.target).filter(|target| target.len() == 1);
    let register = target.and_then(|target| view.scope().outside_register(view.tokens().name(target.start)?));
    register.is_some_and(|found| found.selector != Selector::None)
}

/// `finding` with the doubt that its place calls for, or nothing where that doubt is too great.
fn weighed(finding: Finding, view: FileInDocument, call: usize) -> Option<Finding> {
    let is_unsure = may_not_run(view, call) || view.source().package;
    let is_plain = PLAIN_SLIPS.contains(&finding.code) || finding.repair == Some(Safety::Safe);
    (!is_unsure || is_plain || (finding.repair.is_some() && !view.source().package))
        .then(|| finding.doubtful_if(is_unsure))
}

/// The mistakes after `\hskip`, `\ifnum`, `\parskip=` and their kin.
pub(super) fn of_primitives(view: FileInDocument) -> Vec<Finding> {
    let (mut findings, mut reported_to) = (Vec::new(), 0);
    for (index, name) in view.tokens().commands() {
        let Some(slot) = slot_after(view, index, name).filter(|_| index >= reported_to) else { continue };
        if let Some(finding) = of_primitive(&slot).filter(|_| !is_inert(view, index)) {
            reported_to = view.tokens().index_at(finding.span.end);
            findings.extend(weighed(finding, view, index));
        }
    }
    findings
}

fn of_primitive(slot: &Slot) -> Option<Finding> {
    let closed = slot.closed();
    if closed.as_ref().is_some_and(|closed| is_plainly_right(closed.text(), closed.ty)) {
        return None;
    }
    let Some(misreading) = misread(slot) else {
        // Text may follow an operand, so it counts only if it plainly belongs to it.
        let closed = closed.filter(|closed| closed.range.start > closed.call)?;
        let misreading =
            misread(&closed).filter(|misreading| misreading.is_run_on() || misreading.can_be_repaired())?;
        return explain(&misreading).map(|finding| finding.doubtful_if(true));
    };
    match closed.as_ref().and_then(misread) {
        Some(whole) => explain(&whole),
        // The operand may go on where we stopped reading.
        None => explain(&misreading).filter(|_| misreading.at.end < slot.span().end),
    }
}

fn misread<'a, 'b, 'c>(slot: &'c Slot<'a, 'b>) -> Option<Misreading<'a, 'b, 'c>> {
    if slot.span().len() > limits::EXPRESSION_SIZE || slot.view.scope().declares_units() {
        return None;
    }
    let (trouble, at) = Trouble::of(slot.verdict(&slot.written()))?;
    let refuses = slot.refuses();
    let is_allowed = match trouble {
        _ if slot.range.is_empty() => !refuses.empty,
        Trouble::Mistake(Mistake::MissingUnit) => !refuses.number,
        Trouble::Mistake(Mistake::Decimal) => !refuses.fraction,
        _ => false,
    };
    (!is_allowed).then(|| Misreading::new(slot, trouble, at))
}

/// Whether `text` is a small number with, for a length, a common unit. Most arguments are.
fn is_plainly_right(text: &[u8], ty: Type) -> bool {
    let text = text.strip_prefix(b"-").unwrap_or(text);
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (whole, rest) = text.split_at(digits(text));
    let fraction = rest.strip_prefix(b".").map_or(0, |after| 1 + digits(after));
    let is_unit = |unit: &str| Unit::named(unit).is_some() || matches!(unit, "em" | "ex");
    let ends_well = if ty == Type::Integer { rest.is_empty() } else { rest[fraction..].to_str().is_ok_and(is_unit) };
    whole.len() <= HARMLESS_DIGITS && whole.len() + fraction > 0 && ends_well
}
