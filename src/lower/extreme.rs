//! `\maxof` and `\minof`, as conditionals.

use super::form::{Form, Level, Piece, text, wrapped};
use super::rules::{Lowerer, Lowering, Want};
use crate::calc::{Expr, Operation};
use crate::tex::Type;

impl Lowerer<'_> {
    /// The greater of `pair` with `greatest`, else the lesser.
    pub(super) fn extreme(&mut self, greatest: bool, pair: &[Expr; 2], want: Want) -> Lowering {
        let mut forms: Vec<Form> = Vec::new();
        for contender in pair.iter().flat_map(|side| side.contenders(greatest)) {
            // The later wins a tie, so of two that are the same only the later counts.
            let form = self.expression(contender, want)?.stripped();
            forms.retain(|earlier| !self.same_register(earlier, &form));
            forms.push(form);
        }
        let mut forms = forms.into_iter();
        let first = forms.next().unwrap_or_default();
        forms.try_fold(first, |best, next| self.choice(greatest, best, next, want))
    }

    fn same_register(&self, first: &Form, second: &Form) -> bool {
        let name = |form: &Form| match &form.pieces[..] {
            [piece] if form.register.is_some() => self.token(piece).map(|token| &token.lexeme),
            _ => None,
        };
        name(first).is_some() && name(first) == name(second)
    }

    fn choice(&self, greatest: bool, first: Form, second: Form, want: Want) -> Lowering {
        if let Some(folded) = self.folded(&first, second.constant().map(|second| Operation::Extreme(greatest, second)))
        {
            return Ok(folded);
        }
        self.require_expandable()?;
        let compared = |form: &Form| {
            let pieces = if form.level == Level::Bare && !form.spelled {
                form.pieces.clone()
            } else {
                wrapped(form.kind(want.ty), form.pieces.clone())
            };
            [pieces, vec![Piece::Space]].concat()
        };
        let mut left = compared(&first);
        left.pop();
        let test = [
            text(if want.ty == Type::Integer { "\\ifnum" } else { "\\ifdim" }),
            left,
            text(if greatest { ">" } else { "<" }),
            compared(&second),
        ]
        .concat();
        let give = first.give.max(second.give);
        let pieces =
            [test, first.at_most(Level::Factor), text("\\else"), second.at_most(Level::Factor), text("\\fi")].concat();
        self.bounded(Form { pieces, level: Level::Factor, give, ..Form::default() })
    }
}
