//! The TeX code that runs before a document. The `log` floor reads what it writes.

/// Makes TeX show every page in full in its log, with its paper, and fixes its random numbers. Code that runs
/// while the page is shipped out may still change the paper, so that is shown before and after.
const SHOW_PAGES: &str = r"\ifdefined\pdfsetrandomseed\pdfsetrandomseed1 \else\ifdefined\setrandomseed\setrandomseed1 \fi\fi
\def\TexcalcShow{\global\tracingoutput1 \global\showboxdepth\maxdimen\global\showboxbreadth\maxdimen}
\edef\TexcalcPaper{\noexpand\wlog{TEXCALC PAPER \noexpand\the\hoffset\noexpand\the\voffset\space\noexpand\the\mag\space
  \ifdefined\pdfpagewidth\noexpand\the\pdfpagewidth\noexpand\the\pdfpageheight\fi
  \ifdefined\pdfhorigin\noexpand\the\pdfhorigin\noexpand\the\pdfvorigin\noexpand\the\pdfpageattr\fi
  \ifdefined\directlua\noexpand\the\pagewidth\noexpand\the\pageheight\fi}}
\TexcalcShow
\ifdefined\AddToHook\AddToHook{shipout/before}{\TexcalcShow\TexcalcPaper}\AddToHook{shipout/after}{\TexcalcPaper}\fi
";

/// Loads calc early, and gives it `\addtocounter` back if amstext takes that.
const ADD_CALC: &str = r"\RequirePackage{calc}\let\TexcalcAdd\addtocounter
\ifdefined\AddToHook\AddToHook{package/amstext/after}{\def\addtocounter#1#2{\csname iffirstchoice@\endcsname\TexcalcAdd{#1}{#2}\fi}}\fi
";

/// minted needs no shell escape in its draft mode.
const NO_SHELL: &str = "\\PassOptionsToPackage{draft}{minted}\n";

/// The code that runs `prelude`, and then the file `main`.
pub(super) fn driver(prelude: &str, add_calc: bool, main: &str) -> String {
    [SHOW_PAGES, NO_SHELL, prelude, if add_calc { ADD_CALC } else { "" }, r"\input{", main, "}\n"].concat()
}
