//! `\includegraphics[scale=0.5\textwidth]{plot}`

use std::ops::Range;

use super::Rule;
use crate::calc::{Grammar, tokenize};
use crate::facts::{FACTORS, Factor};
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::slot::{is_inert, may_not_run};
use crate::prove::{FileInDocument, Question, Verdict};
use crate::sites::Candidate;
use crate::syntax::{Kind, readable};
use crate::tex::{Type, plain_length};

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "length-as-factor",
    severity: Severity::Error,
    summary: "a length stands where a plain factor belongs",
    explanation: "`scale=`, `\\scalebox`, `\\linespread` and `\\arraystretch` take a number such as `1.5`, which TeX \
                  puts before a length of its own. With a unit, it stops or prints what is left. To give a picture a \
                  size, use `width=`.",
    flags: "",
    example: r"\includegraphics[scale=0.5\textwidth]{plot}",
};

fn inspect(view: FileInDocument) -> Vec<Finding> {
    let of_command = |(index, name): (usize, &[u8])| {
        let factor = FACTORS.iter().find(|factor| factor.command == name).filter(|_| !is_inert(view, index))?;
        let finding = match &factor.signature {
            Some(_) => of_call(view, index, factor),
            None => of_macro(view, index),
        };
        Some(finding?.doubtful_if(may_not_run(view, index)))
    };
    view.tokens().commands().filter_map(of_command).collect()
}

/// Whether `candidate` is the value in `\setlength{\arraystretch}{1.5}`, whose fault is not its unit.
pub(in crate::lint) fn is_given_to_factor(view: FileInDocument, candidate: &Candidate) -> bool {
    let target = candidate.assigns.as_ref().and_then(|assigns| view.tokens().name(assigns.target.start));
    FACTORS.iter().any(|factor| factor.signature.is_none() && Some(factor.command) == target)
}

fn of_call(view: FileInDocument, index: usize, factor: &Factor) -> Option<Finding> {
    let (tokens, (signature, slot)) = (view.tokens(), factor.signature.as_ref()?);
    let argument = tokens.call(index + 1, signature, false).get(*slot)?.tokens.clone();
    if !view.scope().is_intact(factor.command) {
        return None;
    } else if factor.key.is_empty() {
        return of_value(view, argument);
    }
    let (_, value) = tokens.keys(argument).find(|(key, _)| *key == factor.key.as_bytes())?;
    let finding = of_value(view, value.tokens)?;
    Some(finding.with_hint(format!("write `width=` for a length, or give `{}=` a number such as 0.5", factor.key)))
}

fn of_macro(view: FileInDocument, index: usize) -> Option<Finding> {
    let (tokens, place) = (view.tokens(), view.place(index));
    if let Some(assignment) = view.sites().assigning(place) {
        let (name, call) = (readable(tokens.bytes(index)), assignment.call.token);
        let message = format!("`{name}` is a macro and no length, so TeX prints the value instead of setting it");
        let finding = Finding::new(CODE, tokens.span(call), message).with_hint("set it with `\\renewcommand`");
        let is_factor = readable(tokens.source(&assignment.argument.tokens)).parse::<f64>().is_ok();
        let can_be_renamed = tokens.is_named(call, "setlength") && is_factor;
        return Some(if can_be_renamed {
            finding.with_fix(tokens.span(call), r"\renewcommand", Safety::Safe)
        } else {
            finding
        });
    }
    let body = tokens.group(index + 1 + usize::from(tokens.is(index + 1, Kind::Close)))?;
    view.scope().is_being_defined(place).then(|| of_value(view, body))?
}

fn of_value(view: FileInDocument, value: Range<usize>) -> Option<Finding> {
    let (tokens, place) = (view.tokens(), view.place(value.start));
    let question = Question { place, grammar: Grammar::Plain, ty: Type::Dimen, box_sizes: false };
    // Nothing divides here, so a quotient of lengths is no factor either.
    let divisor = value.clone().skip(1).find(|&at| {
        tokens.bytes(at).starts_with(b"/") && tokens.name(value.start).is_none_or(|name| view.scope().is_register(name))
    });
    let is_read_as = |question| {
        let dividend = value.start..divisor.unwrap_or(value.end);
        let has_length =
            |text: &str| text.split_once('/').is_some_and(|(dividend, _)| plain_length(dividend.trim()).is_some());
        matches!(view.analysis.verdict(question, &tokenize(tokens, view.file, dividend)), Verdict::Reads)
            || has_length(&readable(tokens.source(&value)))
    };
    // A macro or a parameter may be a length in one use only.
    let has_own_name = tokens.commands_in(value.clone()).any(|(_, name)| !view.scope().defined(name).is_empty());
    let message = || {
        let text = readable(tokens.source(&value));
        format!("`{text}` is a length where a plain factor belongs, so TeX stops or prints what is left")
    };
    (!has_own_name && !value.clone().any(|at| tokens.is(at, Kind::Parameter)) && is_read_as(question))
        .then(|| Finding::new(CODE, tokens.extent(&value), message()).with_hint("write a number such as 1.5"))
}
