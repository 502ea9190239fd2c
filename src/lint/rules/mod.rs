//! One rule a file, each with its code, severity, explanation, example and detection.

pub(super) mod bad_directive;
pub(super) mod calc_not_loaded;
pub(super) mod decimal_integer;
pub(super) mod division_by_zero;
pub(super) mod global_setlength;
pub(super) mod misplaced_real;
pub(super) mod missing_unit;
pub(super) mod not_calc;
pub(super) mod overflow;
pub(super) mod scaled_function;
pub(super) mod signed_group;
pub(super) mod syntax;
pub(super) mod unclosed_parenthesis;
