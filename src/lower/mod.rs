//! From an expression to text that means the same without calc, or the reason why there is none.
//!
//! Whatever e-TeX computes as calc does is copied as the author wrote it. Only the rest is replaced.

mod agreement;
mod division;
mod extreme;
mod form;
mod natural;
mod operands;
mod render;
mod rules;

pub(crate) use agreement::{Refusal, agree};

use crate::calc::{Measure, Parsed};
use crate::limits;
use crate::syntax::Span;
use crate::tex::{Give, Type};

/// From `A` to `Z`, which tell scratch lengths apart.
pub(crate) const LETTERS: usize = 26;

/// The commands that a result may gain.
pub(crate) const WRITTEN: [&str; 10] =
    ["numexpr", "dimexpr", "glueexpr", "relax", "ifnum", "ifdim", "else", "fi", "number", "fpeval"];

/// What the result may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    /// e-TeX's primitives, which every current engine has
    #[default]
    Etex,
    /// Also LaTeX's \fpeval (June 2022 or later)
    Latex,
    /// Only a plain value, or one coefficient and register
    Plain,
}

/// How much more is assumed of operands than one reading shows, so that one text serves all the readings of a site.
/// If `\pad` is `1em` here and `1em plus 1pt` there, both must get `\glueexpr\pad*2\relax`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Caution {
    /// A macro or parameter may stretch this much.
    pub give: Give,
    /// Its text may have a `plus` in it.
    pub spelled: bool,
    /// Any skip register may stretch as much as a macro.
    pub registers: bool,
    /// The value of a macro or parameter is not relied on.
    pub opaque: bool,
}

/// Where the result will stand, and what it may use.
#[derive(Clone, Debug)]
pub(crate) struct Request<'a> {
    /// The file, and the expression in it.
    pub text: &'a [u8],
    pub span: Span,
    /// What the host keeps of the value.
    pub ty: Type,
    /// Whether a `plus` that is written out might be left over for the page.
    pub rigid_too: bool,
    pub target: Target,
    pub round: bool,
    /// Whether to write what a person would, within the stated bounds. It goes with `round`.
    pub natural: bool,
    /// Whether conditionals and `\fpeval` will be expanded only when the value is needed.
    pub expandable: bool,
    /// Whether the host reads the argument just as it stands, so that any command may come first.
    pub direct: bool,
    /// If measured boxes will be in scratch lengths, the number of the first.
    pub hoist: Option<usize>,
    /// Whether constant parts give way to their values, even where e-TeX could compute them.
    pub simplify: bool,
    pub expl3: bool,
    pub caution: Caution,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lowered {
    pub text: Vec<u8>,
    /// Whether it is a plain value.
    pub folded: bool,
    /// What must be measured first, each into the next scratch length.
    pub measures: Vec<Measure>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// A box is measured here.
    Measure(Span),
    /// The exact form would have to reach inside this macro call.
    Cut(usize),
    /// The operation, which only `\fpeval` does exactly.
    NeedsLatex(&'static str),
    /// The operation, which nothing does exactly.
    NoExactForm(&'static str),
    /// The form needs a conditional or `\fpeval` where that may be expanded too early.
    Unexpandable,
    TooLong,
    NotPlain,
}

pub(crate) fn lower(parsed: &Parsed, request: &Request) -> Result<Lowered, Obstacle> {
    let mut lowerer = rules::Lowerer::new(parsed, request);
    let (pieces, folded) = lowerer.whole()?;
    let text = render::render(parsed, request, &pieces)?;
    if text.len() > request.limit() {
        return Err(Obstacle::TooLong);
    }
    Ok(Lowered { text, folded, measures: lowerer.measures })
}

impl Request<'_> {
    /// A longer result is not one that a person would want in their source.
    fn limit(&self) -> usize {
        limits::RESULT_GROWTH * self.span.len() + limits::RESULT_ALLOWANCE
    }
}

/// The name of a scratch length, with its backslash.
pub(crate) fn scratch(index: usize) -> String {
    let letters: String =
        (0..=index / LETTERS).map(|_| char::from(b'A' + u8::try_from(index % LETTERS).unwrap_or(0))).collect();
    format!("\\texcalc{letters}")
}
