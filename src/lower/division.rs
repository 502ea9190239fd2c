//! calc's division truncates and e-TeX's rounds. These are the forms that truncate without calc.
//!
//! With p the largest power of two not above n, trunc(x/n) = trunc(round(x·p/n) / p): rounding moves x·p/n by at
//! most ½, and p/n > ½ keeps it short of the next multiple of p. What is left is to truncate by a power of two.

use super::form::{Form, Level, Piece, Pieces, operator, text, wrapped};
use super::rules::{DIVISORS, Lowerer, Lowering, Want};
use super::{Obstacle, Target};
use crate::calc::Lexeme;
use crate::tex::{Decimal, Give, Scaled, Type, decimals};

/// A coefficient is written out in full up to so many decimals.
const MOST_DECIMALS: u32 = 8;

impl Lowerer<'_> {
    /// `form*times/over`, for constants with `over` not zero and below 2¹⁷.
    pub(super) fn by_constant(&self, form: Form, times: i32, over: i32, want: Want) -> Lowering {
        let (rubber, mut form) = (form.give > Give::Rigid, form.stripped());
        let mut times = times * over.signum();
        // `-\height/3` reads better than `\height*-1/3`, where e-TeX may do the division.
        let stays_as_written = self.rounds(want) && !over.unsigned_abs().is_power_of_two();
        if let Some((sign, register)) =
            form.multiple.clone().filter(|_| form.register.is_some() && !rubber && !stays_as_written)
        {
            (times, form) = (times * sign, Form { pieces: register.clone(), multiple: Some((1, register)), ..form });
        }
        let common = gcd(times.abs(), over.abs()).max(1);
        let (times, over) = (times / common, over.abs() / common);
        let power = 1 << over.max(1).ilog2();
        if self.prefers_fpeval(want) && power != over && times == 1 {
            return Ok(truncated_quotient(form, text(over.to_string()), want));
        }
        if over == 1 && times == 1 {
            return Ok(form);
        } else if over == 1 || (self.rounds(want) && (rubber || power != over)) {
            return Ok(native(form, fraction(times, over)));
        } else if rubber {
            return self.halvings(
                native(form, if power == over { fraction(times, 1) } else { reduced(times * power, over) }),
                power,
            );
        } else if want.ty == Type::Integer && (times, over) == (1, 2) && form.register.is_some() {
            return self.halvings(form, 2);
        } else if power == over {
            let whole = form
                .multiple
                .clone()
                .and_then(|(k, unit)| Some((times.checked_mul(k)?, Form::internal(Type::Dimen, unit))));
            let (times, form) = whole.unwrap_or((times, form));
            return Ok(Self::scaled(text(exact(times, over)), form, want));
        }
        if self.request.natural
            && want.ty != Type::Integer
            && form.register.is_some()
            && let Some(share) = share_below(times, over)
        {
            return Ok(Self::scaled(text(share.to_string()), form, want));
        }
        let rounded = native(form, reduced(times.abs() * power, over));
        Ok(Self::scaled(text(exact(times.signum(), power)), rounded, want))
    }

    /// `form/by`, where `by` is a macro, a register, or a very large constant.
    pub(super) fn by_quantity(&self, form: Form, at: usize, by: Form, want: Want) -> Lowering {
        // Lengths that differ only in size count as one reading, so a value that comes from one is not relied on.
        let is_unit = |piece: &Piece| {
            let lexeme = self.token(piece).map(|token| &token.lexeme);
            matches!(lexeme, Some(Lexeme::Char(b'a'..=b'z' | b'G'..=b'Z' | b'C')))
        };
        let known = by
            .value
            .filter(|_| !by.pieces.iter().any(is_unit))
            .map(|value| value.number().saturating_abs())
            .filter(|n| (1..DIVISORS).contains(n));
        if self.rounds(want) {
            return Ok(native(form, [operator(at), by.at_most(Level::Factor)].concat()));
        } else if let Some(n) = known {
            // The name stays, and its value chooses p.
            let (power, rubber) = (1 << n.ilog2(), form.give > Give::Rigid);
            let rounded = native(form, [fraction(power, 1), operator(at), by.at_most(Level::Factor)].concat());
            return if rubber {
                self.halvings(rounded, power)
            } else {
                Ok(Self::scaled(text(exact(1, power)), rounded, want))
            };
        } else if form.give > Give::Rigid {
            return Err(Obstacle::NoExactForm("a length that may stretch is divided by a number that is not constant"));
        }
        self.require_latex(if by.constant().is_some() {
            "a division by a very large number"
        } else {
            "a division by a number that is not constant"
        })?;
        Ok(truncated_quotient(form, number(by, Type::Integer), want))
    }

    /// `form*\ratio{numerator}{denominator}`, where one of the two is not constant.
    pub(super) fn by_ratio(&self, form: Form, numerator: Form, denominator: Form, want: Want) -> Lowering {
        if self.rounds(want) {
            let steps =
                [text("*"), numerator.into_register(Type::Dimen), text("/"), denominator.into_register(Type::Dimen)]
                    .concat();
            let scaled = native(form, steps);
            // `\ratio` drops the stretch, which a `\glueexpr` around this would keep.
            return Ok(if want.stretch {
                Form::internal(Type::Dimen, wrapped(Type::Dimen, scaled.pieces))
            } else {
                scaled
            });
        }
        self.require_latex("a ratio that is not constant")?;
        let quotient = [
            text("\\fpeval{trunc("),
            number(numerator, Type::Dimen),
            text("/"),
            number(denominator, Type::Dimen),
            text(",6)}"),
        ]
        .concat();
        Ok(Self::scaled(quotient, form, want))
    }

    /// trunc(y/p) = y − round(y/2) − round(y/4) − … − round(y/p), which holds for each part of a glue.
    fn halvings(&self, form: Form, power: i32) -> Lowering {
        let (give, y) = (form.give, form.at_most(Level::Product));
        let halves =
            (1..=power.ilog2()).flat_map(|step| [text("-"), y.clone(), text(format!("/{}", 1 << step))].concat());
        let pieces = y.iter().cloned().chain(halves).collect();
        self.bounded(Form {
            pieces,
            level: Level::Sum,
            give,
            vanishing: power == 1 && give == Give::Infinite,
            ..Form::default()
        })
    }

    /// For an integer, `\fpeval{trunc(\time/60)}` is much clearer than e-TeX's exact form.
    fn prefers_fpeval(&self, want: Want) -> bool {
        self.request.target == Target::Latex
            && self.request.expandable
            && self.parsed.ty == Type::Integer
            && want.ty == Type::Integer
    }

    /// Integers stay exact under `--round`.
    fn rounds(&self, want: Want) -> bool {
        self.request.round && want.ty != Type::Integer
    }

    fn require_latex(&self, operation: &'static str) -> Result<(), Obstacle> {
        if self.request.target == Target::Latex {
            self.require_expandable()
        } else {
            Err(Obstacle::NeedsLatex(operation))
        }
    }
}

/// The largest coefficient that does not exceed `times/over`, so that three thirds still fit in their line.
fn share_below(times: i32, over: i32) -> Option<Decimal> {
    let one = Scaled::POINT.sp();
    Some(Scaled::new(i64::from(times) * i64::from(one) / i64::from(over)).ok()?.points())
}

fn truncated_quotient(form: Form, divisor: Pieces, want: Want) -> Form {
    let quotient = [text("\\fpeval{trunc("), number(form, want.ty), text("/"), divisor, text(")}")].concat();
    Form::bare(if want.ty == Type::Integer { quotient } else { [quotient, text("sp")].concat() })
}

/// `form` followed by e-TeX's own `*` and `/`.
fn native(form: Form, steps: Pieces) -> Form {
    if steps.is_empty() {
        return form;
    }
    let (give, negatable) = (form.give, form.negatable && form.level <= Level::Product);
    let pieces = [form.at_most(Level::Product), steps].concat();
    Form { pieces, level: Level::Product, give, negatable, vanishing: give == Give::Infinite, ..Form::default() }
}

fn fraction(times: i32, over: i32) -> Pieces {
    let step = |operator: char, n: i32| (n != 1).then(|| Piece::Text(format!("{operator}{n}").into()));
    step('*', times).into_iter().chain(step('/', over)).collect()
}

fn reduced(times: i32, over: i32) -> Pieces {
    let common = gcd(times.abs(), over).max(1);
    fraction(times / common, over / common)
}

/// `times/power` in decimals: all of them while they are few, else enough to scan to the same number.
fn exact(times: i32, power: i32) -> String {
    let places = power.ilog2();
    if places > MOST_DECIMALS {
        return Decimal::exactly(times, power).unwrap_or(Decimal::whole(0)).to_string();
    }
    decimals(i64::from(times) * 5_i64.pow(places), places)
}

/// `form` as a whole number for `\fpeval`, which would take a length in points.
fn number(form: Form, ty: Type) -> Pieces {
    let form = form.stripped();
    match form.constant() {
        Some(value) => text(value.number().to_string()),
        None if form.register == Some(Type::Integer) => form.pieces,
        None => [text("\\number"), form.into_register(ty)].concat(),
    }
}

fn gcd(a: i32, b: i32) -> i32 {
    if b == 0 { a } else { gcd(b, a % b) }
}
