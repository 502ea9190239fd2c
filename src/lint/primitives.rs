//! The numbers and lengths that TeX's own commands read from the text after them.

use smallvec::smallvec;

use super::slot::Slot;
use crate::calc::Grammar;
use crate::facts::{Role, Selector, role};
use crate::prove::FileInDocument;
use crate::syntax::{Kind, Tokens};
use crate::tex::Type;

/// The slot that the command at `index` opens, if it is a primitive that reads or a register that is assigned to.
pub(super) fn slot_after<'a, 'b>(view: FileInDocument<'a, 'b>, index: usize, name: &[u8]) -> Option<Slot<'a, 'b>> {
    let tokens = view.tokens();
    let (start, grammar, ty) = match name {
        b"hskip" | b"vskip" => (index + 1, Grammar::Operand, Type::Glue),
        b"kern" | b"raise" | b"lower" | b"moveleft" | b"moveright" => (index + 1, Grammar::Operand, Type::Dimen),
        b"ifnum" => (index + 1, Grammar::Test, Type::Integer),
        b"ifdim" => (index + 1, Grammar::Test, Type::Dimen),
        b"dimexpr" | b"glueexpr" => (index, Grammar::Operand, Type::Glue),
        b"numexpr" => (index, Grammar::Operand, Type::Integer),
        _ if tokens.is(index + 1, Kind::Mark(b'=')) => (index + 2, Grammar::Operand, assigned_type(view, index, name)?),
        _ if starts_with_digit(tokens, index + 1) => (index + 1, Grammar::Operand, assigned_type(view, index, name)?),
        _ => return None,
    };
    let context = view.context(index);
    let is_redefined = !view.scope().is_register(name) && !view.scope().is_intact(name);
    if is_only_named(tokens, index)
        || (name == b"numexpr" && is_printed(tokens, index))
        || is_redefined
        || context.foreign
        || view.sites().around(view.place(index)).is_some()
    {
        return None;
    }
    let range = start..end_of_operand(tokens, start, ty);
    Some(Slot { view, call: index, range, ty, grammars: smallvec![grammar], candidate: None })
}

/// `\the\numexpr 1+2.5` prints `3.5`, which may be meant.
fn is_printed(tokens: &Tokens, index: usize) -> bool {
    let after = (index..end_of_operand(tokens, index, Type::Integer)).map(|at| tokens.bytes(at));
    matches!(tokens.name_before(index, 1), Some(b"the" | b"number"))
        && after.flatten().all(|byte| !b"*/".contains(byte))
}

fn starts_with_digit(tokens: &Tokens, index: usize) -> bool {
    tokens.bytes(index).first().is_some_and(u8::is_ascii_digit)
}

fn is_only_named(tokens: &Tokens, index: usize) -> bool {
    let names = |name: &[u8]| {
        matches!(name, b"noexpand" | b"expandafter" | b"unexpanded" | b"ifcat" | b"if")
            || matches!(role(name), Some(Role::Define(..) | Role::Stringify | Role::Compare))
    };
    tokens.is_only_named(index) || (1..=2).filter_map(|steps| tokens.name_before(index, steps)).any(names)
}

/// The type of the register `name`, if an assignment to it surely begins at `index`.
fn assigned_type(view: FileInDocument, index: usize, name: &[u8]) -> Option<Type> {
    let (scope, tokens) = (view.scope(), view.tokens());
    let follows_end = index.checked_sub(1).is_none_or(|before| {
        matches!(tokens.kind(before), Some(Kind::Open | Kind::Close))
            || tokens.is_named(before, "global")
            || tokens.text[tokens.gap(index)].contains(&b'\n')
    });
    let ty = follows_end.then(|| scope.register_type(name))??;
    // Even where `\newdimen\dp*`, with `*` as a letter, seems to define it, `\dp` takes the number of a box.
    let takes_selector = scope.outside_register(name).is_some_and(|found| found.selector != Selector::None);
    let receiver = view.structure().argument_of(tokens, index).and_then(|owner| tokens.name(owner));
    let is_test = receiver.is_some_and(|name| role(name) == Some(Role::Branch));
    (!takes_selector && !is_test && view.analysis.register_use(view.place(index), name).assigns()).then_some(ty)
}

/// Where the text that may belong to the operand ends: after its `\relax`, or at the end of the group.
fn end_of_operand(tokens: &Tokens, start: usize, ty: Type) -> usize {
    // In `\numexpr…\relax\gap` and `\number\dimexpr…\relax sp` the expression is only the factor.
    let is_factor = |at: usize| {
        ty != Type::Integer && (tokens.is_named(at, "numexpr") || (at > start && tokens.name(at - 1).is_some()))
    };
    let (operand, mut open_expressions) = (tokens.operand_at(start), Vec::new());
    for end in tokens.level(operand.clone()) {
        match tokens.name(end) {
            Some(b"dimexpr" | b"numexpr" | b"glueexpr") => open_expressions.push(end),
            Some(b"relax") if !open_expressions.pop().is_some_and(is_factor) && open_expressions.is_empty() => {
                return end + 1;
            }
            _ => {}
        }
    }
    operand.end
}

impl Slot<'_, '_> {
    /// The same slot, for a primitive whose operand is closed by `\relax` on its line and so reads like an argument.
    pub fn closed(&self) -> Option<Self> {
        let (tokens, last) = (self.tokens(), self.range.end.checked_sub(1)?);
        let count =
            |wanted: fn(&[u8]) -> bool| tokens.commands_in(self.range.clone()).filter(|(_, name)| wanted(name)).count();
        let ends_expression = count(|name| name.ends_with(b"expr")) >= count(|name| name == b"relax");
        let range = self.range.start..last + usize::from(ends_expression);
        (tokens.is_named(last, "relax") && !self.text().contains(&b'\n') && self.grammars[..] == [Grammar::Operand])
            .then(|| Self { range, grammars: smallvec![Grammar::Plain], ..self.clone() })
    }
}
