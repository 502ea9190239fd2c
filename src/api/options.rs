//! What the caller allows.

use super::Bindings;
use crate::lower::Target;
use crate::project::Flags;

/// What [`rewrite`](crate::rewrite()) and [`check`](crate::check) may do. Each field is the command line's flag of the same meaning.
///
/// ```
/// let mut options = texcalc::Options::default();
/// options.round = true;
/// let result = texcalc::rewrite(br"\rule{\linewidth/3}{1pt}", &options)?;
/// assert_eq!(result.output, br"\rule{\dimexpr\linewidth/3\relax}{1pt}");
/// # Ok::<(), texcalc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// What the result may use.
    pub target: Target,
    /// Accept e-TeX's rounding for lengths. The result is shorter, and not exact.
    pub round: bool,
    /// Write what a person would: `3mm` for `2mm+1mm`. It implies `round`, and is not exact.
    pub natural: bool,
    /// Take an unknown name or parameter to be one plain quantity, as `--assume-plain` does. The result is not proved.
    pub assume_plain: bool,
    /// Put in the values that are certain.
    pub inline: bool,
    /// Values to put in, whether or not `inline` is set.
    pub bindings: Bindings,
    /// Turn `\widthof` and its kin into `\settowidth` and its kin.
    pub hoist_boxes: bool,
    /// Remove `\usepackage{calc}` once nothing needs it.
    pub drop_calc: bool,
    /// Take the source for a package or class, whose public names others may use.
    pub package: bool,
    /// In a [`Project`](crate::Project), take packages and classes too. They are always read.
    pub with_packages: bool,
}

impl Options {
    /// An option that is not switched on leaves the choice to `texcalc.toml`.
    pub(super) fn flags(&self, warn: bool) -> Flags {
        let if_on = |on: bool| on.then_some(true);
        Flags {
            target: (self.target != Target::default()).then_some(self.target),
            round: if_on(self.round),
            natural: if_on(self.natural),
            assume_plain: if_on(self.assume_plain),
            inline: if_on(self.inline),
            hoist_boxes: if_on(self.hoist_boxes),
            drop_calc: if_on(self.drop_calc),
            with_packages: if_on(self.with_packages),
            bindings: self.bindings.0.clone(),
            warn,
            ..Flags::default()
        }
    }
}
