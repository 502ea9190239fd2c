//! The leaves of an expression: what TeX scans, and what is measured.

use std::ops::Range;

use super::form::{Form, Level, Piece, copy, text, wrapped};
use super::rules::{Lowerer, Lowering, Want};
use super::{Obstacle, scratch};
use crate::calc::{Measure, Operand, Origin};
use crate::tex::{Give, Type};

impl Lowerer<'_> {
    pub(super) fn measure(&mut self, measure: &Measure) -> Lowering {
        let first =
            self.request.hoist.filter(|_| measure.text.is_some()).ok_or(Obstacle::Measure(measure.span.clone()))?;
        let mut register = |dimension: &'static str| {
            self.measures.push(Measure { dimension, ..measure.clone() });
            text(scratch(first + self.measures.len() - 1))
        };
        Ok(match measure.dimension {
            "totalheight" => Form {
                pieces: [register("height"), text("+"), register("depth")].concat(),
                level: Level::Sum,
                ..Form::default()
            },
            dimension => Form::internal(Type::Glue, register(dimension)),
        })
    }

    /// What stands in `operand`, if that is a `\dimexpr` which a person would not write inside another.
    fn inside_of_dimexpr(&self, operand: &Operand, want: Want) -> Option<Range<usize>> {
        let (range, name) = (&operand.tokens, |at: usize| self.parsed.log.get(at).and_then(|(token, _)| token.name()));
        let is_in_dimexpr = want.ty != Type::Integer && (!want.stretch || self.parsed.expr.give() == Give::Rigid);
        let is_whole =
            operand.unterminated == 0 && operand.multiple.as_ref().is_some_and(|multiple| multiple.register.is_some());
        (self.request.natural && is_in_dimexpr && is_whole && name(range.start) == Some("dimexpr"))
            .then(|| range.start + 1..range.end - 1)
    }

    pub(super) fn operand(&self, operand: &Operand, want: Want) -> Form {
        let (caution, range) = (self.request.caution, operand.tokens.clone());
        let pinned = range.clone().any(|at| self.is_pasted(at));
        let value = operand.value.and_then(|value| {
            if want.stretch || want.ty == Type::Integer { Some(value) } else { value.coerced(Type::Dimen).ok() }
        });
        let inlined = operand.looked_up || range.clone().any(|at| self.parsed.log[at].0.origin == Origin::Inlined);
        if let Some(value) =
            value.filter(|value| !pinned && (inlined || (operand.spells_stretch && value.give() == Give::Rigid)))
        {
            return self.constant(value);
        }
        let ends_pasted = want.ty == Type::Glue && self.is_pasted(range.end - 1);
        let register = operand.multiple.as_ref().and_then(|multiple| multiple.register).filter(|_| !pinned);
        let doubted = ends_pasted || (caution.registers && register == Some(Type::Glue));
        let mut spelled = operand.spells_stretch || (ends_pasted && caution.spelled);
        let least = if spelled { Give::Finite } else { Give::Rigid };
        let give = operand.give.max(if doubted { caution.give.max(least) } else { least });
        if let Some(inside) = self.inside_of_dimexpr(operand, want).filter(|_| !pinned) {
            let bare = Form::internal(Type::Dimen, copy(range));
            return Form { pieces: copy(inside), level: Level::Sum, value, multiple: bare.multiple, ..Form::default() };
        }
        let mut pieces = [copy(range.clone()), text("\\relax".repeat(operand.unterminated))].concat();
        pieces.retain(|piece| *piece != Piece::Text("".into()));
        if spelled && !want.stretch {
            // `\dimexpr` would stop at `plus`: the stretch is left out, or else read by an expression of its own.
            let natural = operand.natural_end.filter(|&end| !(end..range.end).any(|at| self.is_pasted(at)));
            (pieces, spelled) =
                (natural.map_or_else(|| wrapped(Type::Glue, pieces), |end| copy(range.start..end)), false);
        }
        let multiple = operand.multiple.as_ref().filter(|_| !pinned && operand.unterminated == 0);
        Form {
            pieces,
            // A macro alone gets an expression around it: the argument then says that it was looked at.
            level: if pinned && (ends_pasted || want.ty != Type::Glue) { Level::Factor } else { Level::Bare },
            value: value.filter(|_| !(pinned && caution.opaque)),
            pinned,
            give: if want.stretch { give } else { Give::Rigid },
            spelled,
            negatable: register.is_some(),
            multiple: multiple.map(|multiple| (multiple.times, copy(multiple.of.clone()))),
            register: register.filter(|_| multiple.is_some()),
            ..Form::default()
        }
    }
}
