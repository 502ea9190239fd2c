//! The diagnostics for what does not fit.

use crate::finding::{Code, Description, Severity};

pub(crate) const ALL: [Code; 6] =
    [TABLE_TOO_WIDE, BOX_TOO_WIDE, TEXT_TOO_WIDE, BOX_TOO_TALL, HEAD_TOO_SMALL, TEX_ERROR];

pub(crate) const BOX_TOO_WIDE: Code = &Description {
    name: "box-too-wide",
    severity: Severity::Warning,
    summary: "a picture or a box does not fit in the line",
    explanation: "It sticks out into the margin, and TeX says \"Overfull \\hbox\". A frame adds to the width of what it \
                  holds, the indent of a paragraph comes before its first box, and in a column or a list the line is \
                  narrower than `\\textwidth`.",
    flags: "",
    example: r"\documentclass{article}\begin{document}\noindent\fbox{\parbox{\linewidth}{text}}\end{document}",
};

pub(crate) const TABLE_TOO_WIDE: Code = &Description {
    name: "table-too-wide",
    severity: Severity::Warning,
    summary: "the columns of a table do not fit in the line",
    explanation: "Each column has `\\tabcolsep`, usually 6pt, on both sides of its width. Columns whose widths add \
                  up to the line therefore stick out into the margin, and TeX says \"Overfull \\hbox\". A table that \
                  is too wide because of its text is found only with `--typeset`.",
    flags: "",
    example: r"\documentclass{article}\begin{document}\begin{tabular}{p{.5\linewidth}p{.5\linewidth}}a&b\end{tabular}\end{document}",
};

pub(crate) const TEXT_TOO_WIDE: Code = &Description {
    name: "text-too-wide",
    severity: Severity::Warning,
    summary: "a line of text or an equation sticks out",
    explanation: "TeX found no good place to break it, as happens with an address, a long word in a narrow column, or a \
                  wide formula. texcalc never changes text: reword it, or show TeX where it may break.",
    flags: "--typeset",
    example: r"\documentclass{article}\begin{document}\parbox{1cm}{\texttt{unbreakable}}\end{document}",
};

pub(crate) const BOX_TOO_TALL: Code = &Description {
    name: "box-too-tall",
    severity: Severity::Warning,
    summary: "a picture, a float, a slide or a page is too tall",
    explanation: "It runs into the foot of the page. TeX says \"Overfull \\vbox\" or \"Float too large for page\". A \
                  caption needs room too, so a picture in a float cannot be as tall as the text.",
    flags: "--typeset",
    example: r"\documentclass{article}\begin{document}\begin{figure}\rule{1pt}{25cm}\end{figure}\end{document}",
};

pub(crate) const HEAD_TOO_SMALL: Code = &Description {
    name: "head-too-small",
    severity: Severity::Warning,
    summary: "the head or the foot of the page lacks room",
    explanation: "The running head is taller than `\\headheight`, or the foot taller than `\\footskip`. The text of the \
                  page then moves, or the two overlap.",
    flags: "--typeset",
    example: r"\documentclass[12pt]{article}\usepackage{fancyhdr}\pagestyle{fancy}\lhead{A}\begin{document}a\end{document}",
};

pub(crate) const TEX_ERROR: Code = &Description {
    name: "tex-error",
    severity: Severity::Error,
    summary: "TeX stops with an error",
    explanation: "This is TeX's own message, at the line where it stopped. TeX is told to go on, so that the rest of the \
                  document is checked too where that is possible.",
    flags: "--typeset",
    example: r"\documentclass{article}\begin{document}a\nonsense\end{document}",
};

/// What plain `check` guesses at, and TeX knows.
pub(crate) const MISFITS: [Code; 4] = [BOX_TOO_WIDE, TABLE_TOO_WIDE, BOX_TOO_TALL, HEAD_TOO_SMALL];
