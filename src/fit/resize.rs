//! Gives a picture, a box or a frame another width.

use std::ops::Range;

use super::lengths::{HAIR, Sp, leading_number, ratio, share, short_decimal};
use super::seen::{Repair, Seen};
use crate::syntax::{Kind, readable};

/// A size that something is to have, and how to write it.
pub(super) struct NewSize {
    pub size: Sp,
    pub text: String,
}

impl NewSize {
    pub fn in_line(size: Sp, line: Sp) -> Self {
        Self { size, text: share(size, line, r"\linewidth") }
    }
}

/// The size of what is in the frame `seen`, if the whole is to be `new`.
pub(super) fn inside_frame(seen: &Seen, inner: &Seen, new: &NewSize) -> NewSize {
    let overhead = seen.width - inner.width;
    if new.text == r"\linewidth" && (overhead - seen.sizes.frame).abs() < HAIR {
        NewSize { size: new.size - overhead, text: r"\dimexpr\linewidth-2\fboxsep-2\fboxrule\relax".into() }
    } else {
        NewSize::in_line(new.size - overhead, seen.sizes.line)
    }
}

/// Writes `new` for the length or factor `declared`, which makes `seen` as large as `old`. Where a macro's parameter
/// stands there, the argument of the call is changed.
pub(super) fn redeclared(
    seen: &Seen,
    declared: &Range<usize>,
    old: Sp,
    new: &NewSize,
    is_factor: bool,
) -> Option<Repair> {
    let tokens = seen.view.tokens();
    if !seen.has_parameter(declared) {
        let repair = Repair::replacing(seen.view, declared, &new.text);
        // A change to a macro reaches all its calls.
        return (!is_factor).then(|| repair.unsure_if(seen.call.is_some() || looks_deliberate(&seen.text(declared))));
    }
    let (view, argument) = seen.argument_for(declared.start)?;
    let written = readable(view.tokens().source(&argument));
    if declared.len() == 1 && !is_factor {
        return Some(Repair::replacing(view, &argument, &new.text).unsure_if(looks_deliberate(&written)));
    }
    let is_coefficient =
        declared.len() == 1 || (declared.len() == 2 && !tokens.is(declared.start + 1, Kind::Parameter));
    let (number, "") = leading_number(&written).filter(|_| is_coefficient)? else { return None };
    let is_share = tokens.name(declared.start + 1).is_some() && !is_factor;
    Some(
        Repair::replacing(view, &argument, &short_decimal(number * ratio(new.size, old)))
            .unsure_if(is_share && number > 1.0),
    )
}

/// Whether a length such as `1.2\textwidth` says that its author wants more than the line.
pub(super) fn looks_deliberate(length: &str) -> bool {
    length.contains(r"\paper")
        || leading_number(length).is_some_and(|(number, rest)| number > 1.0 && rest.starts_with('\\'))
}
