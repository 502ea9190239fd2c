//! The TeX code that runs before a document, and the marks that show which sites calc reads.

use std::fmt::Write as _;

/// How the lines begin that the code writes to the log.
pub(super) const SITE_RAN: &str = "TEXCALC RAN ";
pub(super) const CALC_READ: &str = "TEXCALC READ ";

/// A mark is this command, with its number's digits as letters. It means `\relax`, which calc passes over.
const MARK: &str = r"\TexcalcSite";

/// Makes TeX show every page in full in its log, and fixes its random numbers.
const SHOW_PAGES: &str = r"\ifdefined\pdfsetrandomseed\pdfsetrandomseed1 \else\ifdefined\setrandomseed\setrandomseed1 \fi\fi
\def\TexcalcShow{\global\tracingoutput1 \global\showboxdepth\maxdimen\global\showboxbreadth\maxdimen}
\TexcalcShow\ifdefined\AddToHook\AddToHook{shipout/before}{\TexcalcShow}\fi
";

/// Loads calc early, and gives it `\addtocounter` back if amstext takes that.
const ADD_CALC: &str = r"\RequirePackage{calc}\let\TexcalcAdd\addtocounter
\ifdefined\AddToHook\AddToHook{package/amstext/after}{\def\addtocounter#1#2{\csname iffirstchoice@\endcsname\TexcalcAdd{#1}{#2}\fi}}\fi
";

/// Makes calc log each mark that it passes, and each text in which it meets an operator. The operator is the token
/// after a factor; `!` ends calc's input. For a macro that stands alone, its body is logged too.
const WATCH_CALC: &str = r"\makeatletter
\long\def\Texcalc@first#1#2\Texcalc@end{\expandafter\strip@prefix\meaning#1>}
\def\Texcalc@watch{%
  \let\Texcalc@assign\calc@assign@generic \let\Texcalc@next\calc@post@scan
  \def\calc@assign@generic##1##2##3##4{%
    \xdef\Texcalc@text{\detokenize{##4}}\xdef\Texcalc@body{\Texcalc@first##4.\Texcalc@end}%
    \Texcalc@assign{##1}{##2}{##3}{##4}}%
  \def\calc@post@scan##1{%
    \ifx\relax##1\wlog{TEXCALC RAN \detokenize{##1}}\else\ifx!##1\else
      \wlog{TEXCALC READ \Texcalc@text}\wlog{TEXCALC READ \Texcalc@body}\fi\fi
    \Texcalc@next{##1}}}
\AddToHook{package/calc/after}{\Texcalc@watch}
\makeatother
";

/// What a driver does beside showing the pages.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Preparations {
    pub add_calc: bool,
    /// How many marks the document may hold.
    pub marks: usize,
    pub watch_calc: bool,
}

/// The code that runs the file `main`.
pub(super) fn driver(main: &str, preparations: Preparations) -> String {
    let mut code = SHOW_PAGES.to_owned();
    for number in 0..preparations.marks {
        let _ = writeln!(code, r"\let{}\relax", mark(number));
    }
    code.extend(
        preparations.watch_calc.then_some(WATCH_CALC).into_iter().chain(preparations.add_calc.then_some(ADD_CALC)),
    );
    code + r"\input{" + main + "}\n"
}

pub(super) fn mark(number: usize) -> String {
    let letters: String = number.to_string().bytes().map(|digit| char::from(digit - b'0' + b'a')).collect();
    format!("{MARK}{letters}")
}

/// The inverse of [`mark`].
pub(super) fn mark_number(text: &[u8]) -> Option<usize> {
    let digit = |letter: &u8| letter.checked_sub(b'a').and_then(|value| char::from_digit(value.into(), 10));
    text.trim_ascii().strip_prefix(MARK.as_bytes())?.iter().map(digit).collect::<Option<String>>()?.parse().ok()
}

/// A text from the log without its marks, its spaces, and the `>` that ends a macro's body there.
pub(super) fn without_marks(text: &str) -> String {
    let words = text.split_whitespace().map(|word| word.split(MARK).next().unwrap_or_default());
    words.collect::<String>().trim_end_matches('>').to_owned()
}
