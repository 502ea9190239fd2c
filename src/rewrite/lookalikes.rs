//! What looks like an expression where no known host takes it. An unknown host may, so it keeps calc loaded.

use std::ops::Range;

use bstr::ByteSlice;

use crate::calc::{Cause, Shape, is_function, shape};
use crate::facts::{Facts, Role, Words, has_own_evaluator, role};
use crate::limits;
use crate::prove::{Analysis, Assumptions, FileInDocument};
use crate::scope::{DefinitionId, Mention, Name, Place, key_and_handler};
use crate::sites::{Basis, Candidate, InPicture, invocation};
use crate::syntax::{Kind, Tokens};
use crate::tex::Type;

/// More tokens than an expression that a person writes.
const LONGEST_EXPRESSION: usize = 200;

/// The arguments, values of keys and macro bodies in a file that look like expressions.
pub(crate) fn lookalikes(view: FileInDocument) -> Vec<Candidate> {
    let tokens = view.tokens();
    let lists =
        (0..tokens.len()).filter(|&open| opens_list(tokens, open)).filter_map(|open| Some((open, tokens.mate(open)?)));
    let entries = lists.flat_map(|(open, close)| tokens.entries(open + 1..close).map(move |entry| (open, entry)));
    let mut found: Vec<_> =
        entries.filter_map(|(open, (key, value))| lookalike(view, open, key, value.tokens)).collect();
    found.sort_by_key(|candidate| candidate.argument.tokens.start);
    found.dedup_by_key(|candidate| candidate.argument.tokens.start);
    found
}

/// Whether the document has an expression that no known host takes. Without one, nothing can hand a macro or a
/// parameter more than a plain quantity, even in a way that we cannot follow.
pub(crate) fn has_stray_expression(analysis: &Analysis) -> bool {
    (0..analysis.scope.files.len()).map(|file| FileInDocument { analysis, file }).any(|view| {
        let is_stray = |(at, name): (usize, &[u8])| is_function(name) && view.sites().around(view.place(at)).is_none();
        view.tokens().commands().any(is_stray) || !lookalikes(view).is_empty()
    })
}

fn opens_list(tokens: &Tokens, at: usize) -> bool {
    match tokens.kind(at) {
        Some(Kind::Open | Kind::Mark(b'[')) => true,
        // Coordinates, as in `\begin{textblock}{3}(1,2)`.
        Some(Kind::Mark(b'(')) => tokens.owner_of(at).is_some(),
        _ => false,
    }
}

/// The `value` of `key` in the list at `open`, if calc could read it and might.
fn lookalike(view: FileInDocument, open: usize, key: &[u8], value: Range<usize>) -> Option<Candidate> {
    let (tokens, place) = (view.tokens(), view.place(value.start));
    if value.len() >= LONGEST_EXPRESSION
        || shape(tokens, value.clone()) != Shape::Infix
        || view.sites().around(place).is_some()
    {
        return None;
    }
    let needs_quantity = match receiver(view, open, key) {
        Receiver::Harmless => return None,
        Receiver::Nobody => tokens.is_literal(value.clone()),
        Receiver::Unknown => view.is_in_formula(open),
    };
    let is_statement = |name: &[u8]| {
        !Facts::listed_hosts(name).is_empty()
            || matches!(name, b"ifdim" | b"ifnum" | b"ifx" | b"fi" | b"romannumeral")
            || (name != b"relax"
                && matches!(role(name), Some(Role::Inert | Role::Define(..) | Role::Advance | Role::Moving)))
    };
    if (needs_quantity && !has_quantity(view, value.clone()))
        || tokens.source(&value).find_byteset("+-*/").is_none()
        || is_date_or_range(tokens.source(&value))
        || tokens.level(value.clone()).any(|at| tokens.name(at).is_some_and(is_statement) || is_part_of_call(view, at))
    {
        return None;
    }
    let candidates =
        [Type::Glue, Type::Integer].map(|ty| Candidate::detached(place, value.clone(), ty, Basis::Lookalike));
    candidates.into_iter().find(|candidate| may_be_read(view, candidate))
}

fn may_be_read(view: FileInDocument, candidate: &Candidate) -> bool {
    let mut readings = view.analysis.readings(candidate, Assumptions { plain: true, ..Assumptions::default() });
    readings.any(|reading| match reading.parsed.map_err(|fault| fault.cause) {
        Ok(parsed) => parsed.needs_calc(),
        Err(cause) => !matches!(cause, Cause::Mistake(_) | Cause::Unknown(_)),
    })
}

/// Who gets an item of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Receiver {
    /// One who typesets it, or computes it without calc.
    Harmless,
    /// No command stands before the list: it may be a key's value, a column's width, or just a group.
    Nobody,
    Unknown,
}

fn receiver(view: FileInDocument, open: usize, key: &[u8]) -> Receiver {
    let (tokens, context) = (view.tokens(), view.context(open));
    let command =
        |owner: usize| Some(invocation(tokens, owner)?.0).filter(|name| view.scope().defined(name).is_empty());
    let mut owners = view.structure().ancestors(open + 1).filter_map(|node| command(tokens.owner_of(node.open)?));
    let is_evaluated = context.picture == InPicture::Surely || owners.any(has_own_evaluator);
    let is_value = tokens.is(open.wrapping_sub(1), Kind::Mark(b'='));
    let key = if key.is_empty() && is_value { tokens.bytes(open.wrapping_sub(2)) } else { key };
    if context.ended || Words::TextKey.has(key) || is_body_of_printed_macro(view, open) {
        return Receiver::Harmless;
    }
    // In a path, options follow a word or a coordinate.
    let may_be_in_path =
        tokens.is(open, Kind::Mark(b'[')) && tokens.owner_of(open).is_none() && view.packages().may_load("pgfcore");
    if !key.is_empty() && (is_evaluated || may_be_in_path || context.picture > InPicture::No) {
        let last_word = key_and_handler(key).0.rsplit(|byte| *byte == b' ').next().unwrap_or_default();
        let is_pgfs = Words::EvaluatedKey.has(last_word) && !key.starts_with(b"/") && key_and_handler(key).1.is_empty();
        return if is_pgfs && view.scope().definitions_of(&Name::Key(key)).is_empty() {
            Receiver::Harmless
        } else {
            Receiver::Nobody
        };
    }
    let Some(owner) = tokens.owner_of(open) else {
        // After a letter, the group may be the width of a column.
        let follows_letter = tokens.bytes(open.wrapping_sub(1)).last().is_some_and(u8::is_ascii_alphabetic);
        let is_harmless = view.is_in_formula(open) || (is_evaluated && !follows_letter);
        return if is_harmless && !context.columns { Receiver::Harmless } else { Receiver::Nobody };
    };
    // In `\numdef\name{…}` the name stands between.
    if tokens.name_before(owner, 1).is_some_and(has_own_evaluator)
        || (key.is_empty() && stays_in_sight(view, owner, open, 0))
    {
        return Receiver::Harmless;
    }
    match command(owner).map(|name| (name, role(name))) {
        Some((name, _)) if has_own_evaluator(name) || (key.is_empty() && Words::TakesText.has(name)) => {
            Receiver::Harmless
        }
        Some((_, Some(Role::Inert | Role::Plain | Role::Moving | Role::Measure | Role::Reader | Role::Stringify))) => {
            Receiver::Harmless
        }
        Some((_, Some(Role::Include(_)))) if key.is_empty() => Receiver::Harmless,
        _ => Receiver::Unknown,
    }
}

/// Whether the argument at `open`, of the project's own macro at `call`, only goes to hosts and evaluators. A host's
/// argument is then read with it, and holds calc itself if it must.
fn stays_in_sight(view: FileInDocument, call: usize, open: usize, depth: usize) -> bool {
    let (scope, Some((name, _, start))) = (view.scope(), invocation(view.tokens(), call)) else { return false };
    let is_in_sight = |view: FileInDocument, token: usize| {
        let (tokens, list) = (view.tokens(), view.structure().ancestors(token).next());
        let owner = list.and_then(|list| tokens.owner_of(list.open));
        view.sites().around(view.place(token)).is_some()
            || is_in_etex(tokens, list.map_or(0, |list| list.open + 1)..token)
            || owner.and_then(|owner| invocation(tokens, owner)).is_some_and(|(name, ..)| has_own_evaluator(name))
            || list.zip(owner).is_some_and(|(list, owner)| {
                depth < limits::MACRO_DEPTH && stays_in_sight(view, owner, list.open, depth + 1)
            })
    };
    let &[id] = scope.defined(name) else { return false };
    let (definition, found) = (scope.definition(id), scope.definition(id).as_macro());
    let Some(call) =
        found.and_then(|found| found.signature.as_ref()).map(|signature| view.tokens().call(start, signature, false))
    else {
        return false;
    };
    let slot = call
        .arguments
        .iter()
        .position(|argument| argument.as_ref().is_some_and(|argument| argument.tokens.start == open + 1));
    let mut uses = definition.parameters().filter(|&(_, used)| Some(used) == slot).enumerate();
    slot.is_some()
        && uses.all(|(count, (Place { file, token }, _))| {
            count < limits::FEW_TEXTS && is_in_sight(FileInDocument { file, ..view }, token)
        })
}

/// Whether an e-TeX expression is still open after the tokens `before`.
fn is_in_etex(tokens: &Tokens, before: Range<usize>) -> bool {
    let is_operand = |&at: &usize| tokens.name(at).is_none_or(|name| role(name).is_none() || name.ends_with(b"expr"));
    let mut run = before.rev().take(limits::OPERAND_TOKENS).take_while(is_operand);
    run.any(|at| matches!(tokens.name(at), Some(b"numexpr" | b"dimexpr" | b"glueexpr")))
}

/// Whether the group at `open` is the text of a macro that goes nowhere but to the page, as a date does.
fn is_body_of_printed_macro(view: FileInDocument, open: usize) -> bool {
    let is_its_body =
        |&id: &DefinitionId| view.scope().definition(id).as_macro().is_some_and(|found| found.body.start == open + 1);
    view.context(open + 1).definition.filter(is_its_body).is_some_and(|id| is_only_printed(view, id, 0))
}

fn is_only_printed(view: FileInDocument, id: DefinitionId, depth: usize) -> bool {
    let (scope, definition) = (view.scope(), view.scope().definition(id));
    let Name::Command(name) = &definition.name else { return false };
    let is_printed = |&place: &Place| {
        let context = view.sites().context(place);
        let is_passed_on =
            context.foreign || context.columns || context.callee.is_some() || view.sites().around(place).is_some();
        !is_passed_on
            && context
                .definition
                .is_none_or(|outer| depth < limits::MACRO_DEPTH && is_only_printed(view, outer, depth + 1))
    };
    // An unused macro that replaces another may be called by LaTeX itself.
    let mut uses = scope.uses(name).iter().filter(|&&place| !scope.is_being_defined(place)).peekable();
    (uses.peek().is_some() || scope.definer(definition).starts_with(b"new"))
        && scope.uses(name).len() <= limits::MENTIONS_ASKED
        && scope.doubt_about(name, Mention::Used).is_none()
        && scope.assembled(name, false).is_none()
        && uses.all(is_printed)
}

/// Whether the token at `at` is an argument and no operator, as in `\section*{…}` and in enumitem's `\arabic*`.
fn is_part_of_call(view: FileInDocument, at: usize) -> bool {
    let (scope, tokens) = (view.scope(), view.tokens());
    let Some(name) = tokens.name_before(at, 1).filter(|_| matches!(tokens.bytes(at), b"*" | b"+")) else {
        return false;
    };
    let is_quantity = scope.bodies(name).next().is_some() || scope.is_register(name);
    (tokens.is(at + 1, Kind::Open) && !is_quantity) || Words::PrintsCounter.has(name)
}

/// Whether `range` holds a number with a unit, a register or a counter.
fn has_quantity(view: FileInDocument, range: Range<usize>) -> bool {
    let tokens = view.tokens();
    tokens.level(range).any(|at| match tokens.name(at) {
        Some(name) => name == b"value" || view.scope().is_register(name),
        None => tokens.bytes(at).iter().any(u8::is_ascii_alphabetic) && tokens.bytes(at).iter().any(u8::is_ascii_digit),
    })
}

/// `3/2024`, `1/2/24`, `12-15` and `12--15`.
fn is_date_or_range(text: &[u8]) -> bool {
    let is_number = |part: &[u8]| part.trim_ascii().iter().all(u8::is_ascii_digit);
    let is_year = |part: &[u8]| matches!(part, [b'1', b'9', _, _] | [b'2', b'0', _, _]);
    let parts: Vec<_> = text.split(|&byte| byte == b'/').collect();
    let is_date =
        parts.iter().all(|part| is_number(part)) && (parts.len() > 2 || parts.iter().any(|part| is_year(part)));
    is_date || text.split(|&byte| byte == b'-').all(is_number) || text.windows(2).any(|pair| pair == b"--")
}
