//! What can become of a site, each with its code: how it is rewritten, or why it is kept.

use crate::finding::{Code, Description, Severity};

/// In the order of the manual.
pub(crate) const ALL: &[Code] = &[
    AMSTEXT_ORDER,
    FOLDED,
    LOWERED,
    HOISTED,
    CALC_DROPPED,
    MEASURES_BOX,
    UNKNOWN_NAME,
    UNSAFE_MACRO,
    UNSAFE_PARAMETER,
    NEEDS_LATEX,
    NO_EXACT_FORM,
    NOT_PLAIN,
    FRAGILE_CONTEXT,
    UNSUPPORTED,
    LIMIT,
    PRINTED,
    LISTED,
    UNREACHED,
    UNCONFIRMED,
    SKIPPED,
    HOLDS_CALC,
];

pub(crate) const AMSTEXT_ORDER: Code = &Description {
    name: "amstext-order",
    severity: Severity::Warning,
    summary: "amstext takes `\\addtocounter` away from calc",
    explanation: "amstext, which amsmath and mathtools load, replaces `\\addtocounter` by a version that does not \
                  use calc (calc prevents this from its release of March 2025). TeX then prints the rest of the \
                  expression. A rewrite would change the page, so the expression stays. Load calc after amsmath.",
    flags: "",
    example: r"\usepackage{calc,amsmath}\addtocounter{page}{2*3}",
};

pub(crate) const FOLDED: Code = &Description {
    name: "folded",
    severity: Severity::Note,
    summary: "the expression is constant, and becomes a plain value",
    explanation: "The value is what calc computes, to the scaled point, in the shortest spelling that scans back to \
                  it.",
    flags: "",
    example: r"\hspace{2cm+3mm}",
};

pub(crate) const LOWERED: Code = &Description {
    name: "lowered",
    severity: Severity::Note,
    summary: "the expression becomes one that needs no calc",
    explanation: "The result has the same value as calc's for all values of its registers.",
    flags: "",
    example: r"\hspace{\linewidth-2\fboxsep}",
};

pub(crate) const HOISTED: Code = &Description {
    name: "hoisted",
    severity: Severity::Note,
    summary: "a box is measured before the call instead of in it",
    explanation: "`\\settowidth` or one of its kin sets the target, or a scratch length that the expression then \
                  uses.",
    flags: "--hoist-boxes",
    example: r"\hspace{\widthof{text}+1em}",
};

pub(crate) const CALC_DROPPED: Code = &Description {
    name: "calc-dropped",
    severity: Severity::Note,
    summary: "calc is no longer loaded here",
    explanation: "No expression is left in the document, and nothing else that we can see depends on calc.",
    flags: "--drop-calc",
    example: r"\documentclass{article}\usepackage{calc}",
};

pub(crate) const MEASURES_BOX: Code = &Description {
    name: "measures-box",
    severity: Severity::Note,
    summary: "measures a box",
    explanation: "`\\widthof` and its kin typeset their argument, which no expression can do. `--hoist-boxes` moves \
                  the measuring before the call, where a statement can stand there.",
    flags: "",
    example: r"\hspace{\widthof{text}}",
};

pub(crate) const UNKNOWN_NAME: Code = &Description {
    name: "unknown-name",
    severity: Severity::Note,
    summary: "holds an unknown name",
    explanation: "Neither the project nor the tables define the name, so it could be a macro that stands for any \
                  text. Declare it under `[registers]` in texcalc.toml, or use `--assume-plain`.",
    flags: "",
    example: r"\hspace{\mystery*2}",
};

pub(crate) const UNSAFE_MACRO: Code = &Description {
    name: "unsafe-macro",
    severity: Severity::Note,
    summary: "holds a macro that may hide something",
    explanation: "calc pastes a macro in as text. An expression is rewritten only if one result is right for every \
                  definition that the macro can have, and all of them are in sight.",
    flags: "",
    example: r"\documentclass{article}\def\third{\linewidth/3}\hspace{\third+1pt}",
};

pub(crate) const UNSAFE_PARAMETER: Code = &Description {
    name: "unsafe-parameter",
    severity: Severity::Note,
    summary: "holds a parameter that may hide something",
    explanation: "calc pastes an argument in as text. An expression is rewritten only if every call is in sight and one \
                  result is right for all of them. A package, or a file whose main file is not found, cannot see who \
                  calls its public commands.",
    flags: "",
    example: r"\documentclass{article}\newcommand{\pad}[1]{\hspace{#1*2}}\pad{\widthof{x}}",
};

pub(crate) const NEEDS_LATEX: Code = &Description {
    name: "needs-latex",
    severity: Severity::Note,
    summary: "is exact only with `\\fpeval`",
    explanation: "e-TeX rounds where calc truncates, and the way around that needs a constant divisor. `--target \
                  latex` uses `\\fpeval`, which is exact; `--round` accepts e-TeX's rounding for lengths.",
    flags: "",
    example: r"\hspace{\linewidth/\value{page}}",
};

pub(crate) const NO_EXACT_FORM: Code = &Description {
    name: "no-exact-form",
    severity: Severity::Note,
    summary: "has no readable exact form",
    explanation: "An exact form does not exist, or is longer than four times the original plus 80 characters. This \
                  happens when a length that may stretch is divided, and when `\\maxof` is nested. `--round` has \
                  short forms for division.",
    flags: "",
    example: r"\hspace{\parskip/\value{page}}",
};

pub(crate) const NOT_PLAIN: Code = &Description {
    name: "not-plain",
    severity: Severity::Note,
    summary: "is no plain value",
    explanation: "`--target plain` allows a value, or one coefficient and register. `--inline` and `--set` make more \
                  expressions constant.",
    flags: "--target plain",
    example: r"\hspace{\linewidth-1cm}",
};

pub(crate) const FRAGILE_CONTEXT: Code = &Description {
    name: "fragile-context",
    severity: Severity::Note,
    summary: "stands where the result might not work",
    explanation: "The exact form holds something that its surroundings would misread: a conditional in text that is \
                  expanded early, a `*` in a title that goes into a bookmark, a comma in a list of keys, a command \
                  that the project redefines. Or we cannot tell whether calc reads the argument, in this document or \
                  in another that shares the file.",
    flags: "",
    example: r"\section{a\hspace{\maxof{\parindent}{1cm}}b}",
};

pub(crate) const UNSUPPORTED: Code = &Description {
    name: "unsupported",
    severity: Severity::Note,
    summary: "uses something that is not modelled",
    explanation: "The expression may be valid, but holds a construct whose effect we do not follow.",
    flags: "",
    example: r"\hspace{1pt*\ratio{\maxof{1pt}{2pt}}{1pt}}",
};

pub(crate) const LIMIT: Code = &Description {
    name: "limit",
    severity: Severity::Note,
    summary: "is past a limit",
    explanation: "The expression is too long or too deeply nested, or its macros expand too far.",
    flags: "",
    example: r"\documentclass{article}\def\a{\a\a}\hspace{\a+1pt}",
};

pub(crate) const PRINTED: Code = &Description {
    name: "printed",
    severity: Severity::Note,
    summary: "is in text that may be printed",
    explanation: "The expression stands in an example, a listing, or a macro whose text is shown or searched. A change \
                  to its spelling could reach the page.",
    flags: "",
    example: r"\detokenize{\hspace{1pt+2pt}}",
};

pub(crate) const LISTED: Code = &Description {
    name: "listed",
    severity: Severity::Note,
    summary: "is in a file that is printed",
    explanation: "A document shows the file with `\\verbatiminput`, `\\lstinputlisting` or the like, so any change \
                  would reach the page.",
    flags: "",
    example: r"\documentclass{article}\hspace{1pt+2pt}\verbatiminput{\jobname.tex}",
};

pub(crate) const UNREACHED: Code = &Description {
    name: "unreached",
    severity: Severity::Note,
    summary: "is in a file that a document may read unseen",
    explanation: "No main file is known to include this file, but one has its name, or puts together a name that it \
                  fits. We cannot tell whether the file is run or printed there. If it is run, put \
                  `% !TEX root = main.tex` at its top.",
    flags: "",
    example: r"\documentclass{article}\printfile{part}",
};

pub(crate) const UNCONFIRMED: Code = &Description {
    name: "unconfirmed",
    severity: Severity::Warning,
    summary: "is held back by `--verify`",
    explanation: "With this change a page differs or TeX fails, or no main file is there to typeset. The other \
                  changes are made.",
    flags: "--round --verify",
    example: r"\documentclass{article}\usepackage{calc}\begin{document}\rule{\linewidth/7}{1pt}\end{document}",
};

pub(crate) const SKIPPED: Code = &Description {
    name: "skipped",
    severity: Severity::Note,
    summary: "is skipped by a directive",
    explanation: "A comment tells texcalc to leave the expression alone. `rewrite` counts it, and `check` says nothing of \
                  it.",
    flags: "",
    example: r"\hspace{1pt+2pt} % texcalc: skip",
};

pub(crate) const HOLDS_CALC: Code = &Description {
    name: "holds-calc",
    severity: Severity::Note,
    summary: "keeps calc from being dropped",
    explanation: "Without calc the document would or might change here, so `--drop-calc` leaves calc loaded.",
    flags: "--drop-calc",
    example: r"\documentclass{article}\usepackage{calc}\parbox{5cm plus 1pt}{text}",
};
