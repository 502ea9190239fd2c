//! One rule a file, each with its code, severity, explanation, example, detection and repair.

pub(super) mod bad_directive;
pub(super) mod bracket_as_argument;
pub(super) mod calc_not_loaded;
pub(super) mod counter_too_large;
pub(super) mod decimal_integer;
pub(super) mod declared_twice;
pub(super) mod division_by_zero;
pub(super) mod empty_argument;
pub(super) mod etex_syntax;
pub(super) mod global_setlength;
pub(super) mod idle_setting;
pub(super) mod length_as_factor;
pub(super) mod misplaced_real;
pub(super) mod missing_backslash;
pub(super) mod missing_unit;
pub(super) mod missing_width;
pub(super) mod needs_enumitem;
pub(super) mod not_a_number;
pub(super) mod not_calc;
pub(super) mod overflow;
pub(super) mod pasted_character;
pub(super) mod pixel_unit;
pub(super) mod scaled_function;
pub(super) mod signed_group;
pub(super) mod space_between_boxes;
pub(super) mod stray_text;
pub(super) mod syntax;
pub(super) mod unclosed_parenthesis;
pub(super) mod undeclared_counter;
pub(super) mod undeclared_length;
pub(super) mod value_as_text;
pub(super) mod wrong_package;
pub(super) mod wrong_unit;

use super::misreading::Misreading;
use super::typo::{Repair, Typo};
use crate::finding::{Code, Finding};
use crate::prove::FileInDocument;

/// Of the rules that can explain or repair one fault, the first is heard.
pub(super) const RULES: &[Rule] = &[
    empty_argument::RULE,
    calc_not_loaded::RULE,
    not_calc::RULE,
    bracket_as_argument::RULE,
    missing_width::RULE,
    pasted_character::RULE,
    missing_backslash::RULE,
    wrong_unit::RULE,
    not_a_number::RULE,
    undeclared_length::RULE,
    etex_syntax::RULE,
    stray_text::RULE,
    missing_unit::RULE,
    decimal_integer::RULE,
    signed_group::RULE,
    unclosed_parenthesis::RULE,
    scaled_function::RULE,
    misplaced_real::RULE,
    division_by_zero::RULE,
    overflow::RULE,
    syntax::RULE,
    undeclared_counter::RULE,
    declared_twice::RULE,
    counter_too_large::RULE,
    needs_enumitem::RULE,
    length_as_factor::RULE,
    value_as_text::RULE,
    wrong_package::RULE,
    pixel_unit::RULE,
    idle_setting::RULE,
    space_between_boxes::RULE,
    global_setlength::RULE,
    bad_directive::RULE,
];

pub(super) struct Rule {
    pub code: Code,
    /// Says why an argument cannot be read.
    pub explain: fn(&Misreading) -> Option<Finding>,
    /// Mends such a fault where it stands.
    pub repair: fn(&Typo) -> Option<Repair>,
    /// Looks at a whole file. It is heard where no argument has a finding.
    pub inspect: fn(FileInDocument) -> Vec<Finding>,
}

impl Rule {
    const fn new(code: Code) -> Self {
        Self { code, explain: |_| None, repair: |_| None, inspect: |_| Vec::new() }
    }
}
