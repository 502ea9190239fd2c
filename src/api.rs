//! The library's interface. All that is public here is kept in every later release.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::eval::{Calculator, Outcome};
use crate::lower::Target;
use crate::prove::{Binding, Inline};
use crate::rewrite::{self, Code, Finding, Report, Settings, Severity, Switches, View, apply, drop_calc, report};
use crate::scope::{Document, Source};
use crate::syntax::{Encoding, Locator, Tokens};
use crate::tex;

/// What [`rewrite`] and [`check`] may do. Each field is the command line's flag of the same meaning.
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
    /// Take an unknown name or parameter to be one plain quantity, as `--unsafe` does. The result is not proved.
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
}

/// Values of registers and counters.
#[derive(Clone, Debug, Default)]
pub struct Bindings(Vec<Binding>);

impl Bindings {
    /// Gives `name` the value of the expression `value`, which may use earlier bindings. `name` is a command with
    /// its backslash, or a counter.
    ///
    /// # Errors
    /// If `name` is neither, or `value` does not come to a value of its type.
    pub fn set(&mut self, name: &str, value: &str) -> Result<&mut Self, Error> {
        let binding = self.calculator().supply(name, value).map_err(|message| Error { message, span: None })?;
        self.0.push(binding);
        Ok(self)
    }

    fn calculator(&self) -> Calculator {
        let mut calculator = Calculator::default();
        self.0.iter().for_each(|binding| calculator.bind(binding));
        calculator
    }
}

/// The result of [`rewrite`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewrite {
    /// The source with the edits made, in its own encoding.
    pub output: Vec<u8>,
    /// In order and disjoint.
    pub edits: Vec<Edit>,
    /// What became of each site.
    pub diagnostics: Vec<Diagnostic>,
}

/// A replacement of some bytes of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The bytes to replace.
    pub span: Range<usize>,
    /// What replaces them, in the source's encoding.
    pub replacement: Vec<u8>,
}

/// Something to say about a place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// A stable name, which `texcalc explain` knows.
    pub code: &'static str,
    /// How serious it is.
    pub severity: Severity,
    /// The bytes that it is about.
    pub span: Range<usize>,
    /// The line where they begin, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
    /// For people; the wording may change.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
}

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// For people; the wording may change.
    pub message: String,
    /// The bytes at fault in the expression given to [`evaluate`].
    pub span: Option<Range<usize>>,
}

/// Rewrites every site of `source` that can be proved safe.
///
/// ```
/// let result = texcalc::rewrite(br"\hspace{2cm+3mm}\hspace{\widthof{x}}", &texcalc::Options::default())?;
/// assert_eq!(result.edits[0].span, 8..15);
/// assert_eq!(result.edits[0].replacement, b"65.44131pt");
/// assert_eq!(result.diagnostics[1].code, "measures-box");
/// # Ok::<(), texcalc::Error>(())
/// ```
///
/// # Errors
/// If `source` is not text, or is too large.
pub fn rewrite(source: &[u8], options: &Options) -> Result<Rewrite, Error> {
    let (encoding, file, report) = process(source, options, false)?;
    let edits = report.edits(|_| true);
    let mut locator = Locator::new(&file.text, encoding);
    let stored = |edit: &&rewrite::Edit| Edit {
        span: locator.stored(&edit.span),
        replacement: encoding.encode(&edit.text).into_owned(),
    };
    Ok(Rewrite {
        output: encoding.encode(&apply(&file.text, &edits)).into_owned(),
        edits: edits.iter().map(stored).collect(),
        diagnostics: diagnostics(&file.text, encoding, report.findings.iter()),
    })
}

/// Reports the errors in `source`, what is suspect, and what [`rewrite`] would do with each site.
///
/// ```
/// let diagnostics = texcalc::check(br"\hspace{2*\textwidth}", &texcalc::Options::default())?;
/// assert_eq!((diagnostics[0].code, diagnostics[0].column), ("missing-unit", 9));
/// assert_eq!(diagnostics[0].hint.as_deref(), Some(r"write `\textwidth*2`"));
/// # Ok::<(), texcalc::Error>(())
/// ```
///
/// # Errors
/// If `source` is not text, or is too large.
pub fn check(source: &[u8], options: &Options) -> Result<Vec<Diagnostic>, Error> {
    let (encoding, file, report) = process(source, options, true)?;
    Ok(diagnostics(&file.text, encoding, report.findings.iter().filter(|finding| finding.code != Code::Skipped)))
}

fn process(source: &[u8], options: &Options, warn: bool) -> Result<(Encoding, Arc<Source>, Report), Error> {
    let (encoding, text) = Encoding::decode(source)
        .map_err(|why| Error { message: format!("the source cannot be read: {why}"), span: None })?;
    let inline = Inline::of(options.inline, !options.bindings.0.is_empty());
    let switches = Switches {
        target: options.target,
        round: options.round,
        assume_plain: options.assume_plain,
        inline,
        hoist: options.hoist_boxes,
    };
    let mut settings = Settings { switches, warn, ..Settings::default() };
    options.bindings.0.iter().for_each(|binding| settings.supply(binding.clone(), true));
    let file = Arc::new(Source { name: "source".into(), text: text.into_owned(), package: options.package });
    let document = Document::alone(Arc::clone(&file), &Tokens::new(&file.text, settings.facts.verbatim()));
    let analysis = settings.analyze(&document);
    let mut result = report(&[View { analysis: &analysis, file: 0 }], &settings);
    if options.drop_calc {
        let findings = drop_calc(&analysis, |_| Some(&result));
        result.add(findings.into_iter().map(|(_, finding)| finding));
    }
    Ok((encoding, Arc::clone(&file), result))
}

/// `findings`, which are in order, with their lines and columns.
pub(crate) fn diagnostics<'a>(
    text: &[u8],
    encoding: Encoding,
    findings: impl Iterator<Item = &'a Finding>,
) -> Vec<Diagnostic> {
    let mut locator = Locator::new(text, encoding);
    let diagnostic = |finding: &Finding| {
        let (entry, (line, column)) = (finding.code.entry(), locator.locate(finding.span.start));
        let (span, message, hint) = (locator.stored(&finding.span), finding.message.clone(), finding.hint.clone());
        Diagnostic { code: entry.name, severity: entry.severity, span, line, column, message, hint }
    };
    findings.map(diagnostic).collect()
}

/// The type of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum ValueType {
    /// A whole number, as for \setcounter
    #[value(alias = "count")]
    Integer,
    /// A length without stretch
    Dimen,
    /// A length that may stretch, as for \setlength
    #[value(alias = "length", alias = "skip")]
    Glue,
}

impl ValueType {
    pub(crate) fn inner(self) -> tex::Type {
        match self {
            Self::Integer => tex::Type::Integer,
            Self::Dimen => tex::Type::Dimen,
            Self::Glue => tex::Type::Glue,
        }
    }
}

/// An integer or a length. It prints as TeX's `\the` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value(tex::Value);

impl Value {
    /// The integer, if it is one.
    #[must_use]
    pub fn integer(self) -> Option<i32> {
        matches!(self.0, tex::Value::Integer(_)).then(|| self.0.number())
    }

    /// The natural size in scaled points, if it is a length.
    #[must_use]
    pub fn scaled_points(self) -> Option<i32> {
        matches!(self.0, tex::Value::Length(_)).then(|| self.0.number())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The result of [`evaluate`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evaluation {
    /// All that the expression uses has a value.
    Value(Value),
    /// An exact form that needs no calc, with the known values put in.
    Residual(String),
}

impl fmt::Display for Evaluation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Residual(form) => form.fmt(f),
        }
    }
}

/// Computes what calc would, as an expression of type `ty`, or of the type that fits.
///
/// ```
/// use texcalc::{Bindings, evaluate};
///
/// let mut bindings = Bindings::default();
/// let third = r"(\textwidth-2cm)/3";
/// assert_eq!(evaluate(third, None, &bindings)?.to_string(), r"0.5\dimexpr(\textwidth-2cm)*2/3\relax");
/// bindings.set(r"\textwidth", "345pt")?;
/// assert_eq!(evaluate(third, None, &bindings)?.to_string(), "96.0315pt");
/// assert_eq!(evaluate("2cm+4", None, &bindings).unwrap_err().span, Some(4..5));
/// # Ok::<(), texcalc::Error>(())
/// ```
///
/// # Errors
/// If calc would reject the expression, it measures a box, or it holds a name that is not known.
pub fn evaluate(expression: &str, ty: Option<ValueType>, bindings: &Bindings) -> Result<Evaluation, Error> {
    let answer = bindings.calculator().evaluate(expression.as_bytes(), ty.map(ValueType::inner));
    match answer.map_err(|finding| Error { message: finding.message, span: Some(finding.span) })?.outcome {
        Outcome::Value(value) => Ok(Evaluation::Value(Value(value))),
        Outcome::Residual(form) => Ok(Evaluation::Residual(form)),
    }
}
