//! Every diagnostic: its code, severity, explanation and example. `texcalc explain` and
//! `docs/diagnostics.md` are made from this table, and a test runs each example.

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// What `rewrite` does with a site, or why it does not.
    Note,
    /// TeX accepts it, or fails obscurely, and the author probably meant something else.
    Warning,
    /// calc rejects it or silently goes wrong.
    Error,
}

impl std::fmt::Display for Severity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// What the user is told about a code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub name: &'static str,
    pub severity: Severity,
    pub summary: &'static str,
    pub explanation: &'static str,
    /// The flags that the example needs.
    pub flags: &'static str,
    pub example: &'static str,
}

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident $summary:literal $explanation:literal $flags:literal $example:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Code { $($code),* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$code),*];

            pub fn entry(self) -> Entry {
                match self {
                    $(Self::$code => Entry {
                        name: $name,
                        severity: Severity::$severity,
                        summary: $summary,
                        explanation: $explanation,
                        flags: $flags,
                        example: $example,
                    }),*
                }
            }
        }
    };
}

impl Code {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.entry().name == name)
    }
}

codes! {
    MissingUnit "missing-unit" Error "a length has no unit"
    "Each term of a length begins with a length. A bare number can only follow `*` or `/`, so `2*\\textwidth` is wrong \
     and `\\textwidth*2` is right. TeX says \"Illegal unit of measure\" and takes points."
    "" r"\hspace{2cm+4}"

    DecimalInteger "decimal-integer" Error "a fraction stands where an integer belongs"
    "Counters hold integers, and so do the factors after `*` and `/`. To multiply or divide by a fraction, put it \
     in `\\real`."
    "" r"\hspace{\textwidth*0.5}"

    SignedGroup "signed-group" Error "a sign stands before a parenthesis"
    "In calc a sign belongs to the number after it. To negate a parenthesis, multiply it by -1."
    "" r"\hspace{-(\textwidth-1cm)}"

    UnclosedParenthesis "unclosed-parenthesis" Error "a parenthesis is never closed"
    "calc raises no error for this. It leaves groups open, and the assignment ends with them."
    "" r"\hspace{(\textwidth-1cm}"

    ScaledFunction "scaled-function" Error "a sign or coefficient stands before one of calc's functions"
    "`\\widthof`, `\\maxof` and their kin are not registers, so nothing can stand before them. Multiply afterwards."
    "" r"\hspace{0.68\widthof{text}}"

    MisplacedReal "misplaced-real" Error "`\\real` or `\\ratio` does not follow `*` or `/`"
    "These two only scale what stands before them, so they cannot begin a term."
    "" r"\hspace{\real{0.5}*\textwidth}"

    DivisionByZero "division-by-zero" Error "division by zero"
    "TeX reports this as \"Arithmetic overflow\" and goes on with the undivided value."
    "" r"\hspace{\textwidth/0}"

    Overflow "overflow" Error "a value is too large for TeX"
    "A length must stay below 16384pt, and an integer below 2147483648, at every step. The denominator of a \
     `\\ratio` can overflow from about 3277pt. Divide before you multiply."
    "" r"\hspace{10000pt*2}"

    Syntax "syntax" Error "calc cannot read the expression"
    "An operand, an operator or an argument is missing, or something stands where it cannot."
    "" r"\hspace{\textwidth*2cm}"

    NotCalc "not-calc" Warning "calc does not read this argument"
    "calc only reads what a command passes to `\\setlength` or `\\setcounter`. Elsewhere TeX takes the first operand, \
     and the rest is printed, dropped, or an error. Write `\\dimexpr`, or set a length first."
    "" r"\fontsize{10pt*2}{24pt}\selectfont"

    CalcNotLoaded "calc-not-loaded" Warning "the document uses calc's syntax and never loads calc"
    "Without calc, TeX takes the first operand and prints the rest of the expression on the page, usually with no \
     error. This is reported only when every class and package of the document is known. Load calc, or rewrite."
    "" r"\documentclass{article}\begin{document}\hspace{\textwidth-1cm}\end{document}"

    GlobalSetlength "global-setlength" Warning "calc makes `\\global\\setlength` local"
    "Without calc, `\\global` happens to reach the assignment. With calc it does not. Set the length, then write \
     `\\global\\x=\\x`."
    "" r"\usepackage{calc}{\global\setlength{\parskip}{1ex}}"

    AmstextOrder "amstext-order" Warning "amstext takes `\\addtocounter` away from calc"
    "amstext, which amsmath and mathtools load, replaces `\\addtocounter` by a version that does not use calc (calc \
     prevents this from its release of March 2025). TeX then prints the rest of the expression. A rewrite would \
     change the page, so the site stays. Load calc after amsmath."
    "" r"\usepackage{calc,amsmath}\addtocounter{page}{2*3}"

    BadDirective "bad-directive" Warning "a comment looks like a directive and is none"
    "The directives are `texcalc: skip`, `texcalc: off`, `texcalc: on` and `texcalc: skip-file`."
    "" "% texcalc: skpi"

    Folded "folded" Note "the expression is constant, and becomes a plain value"
    "The value is what calc computes, to the scaled point, in the shortest spelling that scans back to it."
    "" r"\hspace{2cm+3mm}"

    Lowered "lowered" Note "the expression becomes one that needs no calc"
    "The result has the same value as calc's for all values of its registers."
    "" r"\hspace{\linewidth-2\fboxsep}"

    Hoisted "hoisted" Note "a box is measured before the call instead of in it"
    "`\\settowidth` or one of its kin sets the target, or a scratch length that the expression then uses."
    "--hoist-boxes" r"\hspace{\widthof{text}+1em}"

    CalcDropped "calc-dropped" Note "calc is no longer loaded here"
    "No site is left in the document, and nothing else that we can see depends on calc."
    "--drop-calc" r"\documentclass{article}\usepackage{calc}"

    MeasuresBox "measures-box" Note "measures a box"
    "`\\widthof` and its kin typeset their argument, which no expression can do. `--hoist-boxes` moves the \
     measuring before the call, where a statement can stand there."
    "" r"\hspace{\widthof{text}}"

    UnknownName "unknown-name" Note "holds an unknown name"
    "Neither the project nor the tables define the name, so it could be a macro that stands for any text. Declare \
     it under `[registers]` in texcalc.toml, or use `--unsafe`."
    "" r"\hspace{\mystery*2}"

    UnsafeMacro "unsafe-macro" Note "holds a macro that may hide something"
    "calc pastes a macro in as text. A site is rewritten only if one result is right for every definition that the \
     macro can have, and all of them are in sight."
    "" r"\documentclass{article}\def\third{\linewidth/3}\hspace{\third+1pt}"

    UnsafeParameter "unsafe-parameter" Note "holds a parameter that may hide something"
    "calc pastes an argument in as text. A site is rewritten only if every call is in sight and one result is right \
     for all of them. A package, or a file whose main file is not found, cannot see who calls its public commands."
    "" r"\documentclass{article}\newcommand{\pad}[1]{\hspace{#1*2}}\pad{\widthof{x}}"

    NeedsLatex "needs-latex" Note "is exact only with `\\fpeval`"
    "e-TeX rounds where calc truncates, and the way around that needs a constant divisor. `--target latex` uses \
     `\\fpeval`, which is exact; `--round` accepts e-TeX's rounding for lengths."
    "" r"\hspace{\linewidth/\value{page}}"

    NoExactForm "no-exact-form" Note "has no readable exact form"
    "An exact form does not exist, or is longer than four times the original plus 80 characters. This happens when \
     a length that may stretch is divided, and when `\\maxof` is nested. `--round` has short forms for division."
    "" r"\hspace{\parskip/\value{page}}"

    NotPlain "not-plain" Note "is no plain value"
    "`--target plain` allows a value, or one coefficient and register. `--inline` and `--set` make more sites constant."
    "--target plain" r"\hspace{\linewidth-1cm}"

    FragileContext "fragile-context" Note "stands where the result might not work"
    "The exact form holds something that its surroundings would misread: a conditional in text that is expanded \
     early, a `*` in a title that goes into a bookmark, a comma in a list of keys, a command that the project redefines. \
     Or we cannot tell whether calc reads the argument, in this document or in another that shares the file."
    "" r"\section{a\hspace{\maxof{\parindent}{1cm}}b}"

    Unsupported "unsupported" Note "uses something that is not modelled"
    "The expression may be valid, but holds a construct whose effect we do not follow."
    "" r"\hspace{1pt*\ratio{\maxof{1pt}{2pt}}{1pt}}"

    Limit "limit" Note "is past a limit"
    "The expression is too long or too deeply nested, or its macros expand too far."
    "" r"\documentclass{article}\def\a{\a\a}\hspace{\a+1pt}"

    Listed "listed" Note "is in a file that is printed"
    "A document shows the file with `\\verbatiminput`, `\\lstinputlisting` or the like, so any change would reach the page."
    "" r"\documentclass{article}\hspace{1pt+2pt}\verbatiminput{\jobname.tex}"

    Unconfirmed "unconfirmed" Warning "is held back by `--verify`"
    "With this change a page differs or TeX fails, or no main file is there to typeset. The other changes are made."
    "--round --verify" r"\documentclass{article}\usepackage{calc}\begin{document}\rule{\linewidth/7}{1pt}\end{document}"

    Skipped "skipped" Note "is skipped by a directive"
    "A comment tells texcalc to leave the site alone. `rewrite` counts it, and `check` says nothing of it."
    "" r"\hspace{1pt+2pt} % texcalc: skip"

    HoldsCalc "holds-calc" Note "keeps calc from being dropped"
    "Without calc the document would or might change here, so `--drop-calc` leaves calc loaded."
    "--drop-calc" r"\documentclass{article}\usepackage{calc}\parbox{5cm plus 1pt}{text}"
}
