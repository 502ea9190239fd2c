//! The bounds that keep any input quick. `docs/limits.md` lists them for users.

/// Bytes in one file.
pub(crate) const FILE_SIZE: usize = 256 << 20;
/// Bytes in one expression.
pub(crate) const EXPRESSION_SIZE: usize = 64 << 10;
/// Parentheses, braces and calls inside one another, in one expression or column specification.
pub(crate) const NESTING: usize = 100;
/// Tokens that are read for the operand of `\hskip`, `\parskip=` or their kin, which nothing delimits.
pub(crate) const OPERAND_TOKENS: usize = 24;
/// Macros inside one another that are looked into for what they open, close, begin or end with.
pub(crate) const MACRO_DEPTH: usize = 4;
/// Tokens that macros may paste into one expression.
pub(crate) const PASTED_TOKENS: usize = 10_000;
/// Macros and parameters that others may bring into one expression.
pub(crate) const INNER_MACROS: usize = 200;
/// Combinations of definitions and calls that are tried for one expression.
pub(crate) const READINGS: usize = 4096;
/// The different texts of one macro or parameter, times the places where it stands; unless the texts are few.
pub(crate) const TEXTS_IN_PLACES: usize = 50_000;
pub(crate) const FEW_TEXTS: usize = 32;
/// Files inside one another.
pub(crate) const INCLUDE_DEPTH: usize = 64;
/// In one document, the files that are tried for names which are put together, and those of them that fit.
pub(crate) const FILES_TRIED: usize = 25_000_000;
pub(crate) const FILES_FITTING: usize = 250_000;
/// Commands that hand an argument on to one another.
pub(crate) const WRAPPER_DEPTH: usize = 16;
/// Tokens that one statement of the calculator may expand.
pub(crate) const CALCULATOR_TOKENS: usize = 5_000_000;
/// Tokens that may wait to be read while a macro is expanded.
pub(crate) const PENDING_TOKENS: usize = 250_000;
/// A result may be this many times as long as the original, plus the allowance in bytes.
pub(crate) const RESULT_GROWTH: usize = 4;
pub(crate) const RESULT_ALLOWANCE: usize = 80;
/// Files and folders in one project.
pub(crate) const PROJECT_ENTRIES: usize = 200_000;
/// Without a repository: the entries, and the LaTeX files among them, up to which a folder further up is the root.
pub(crate) const PARENT_ENTRIES: usize = 20_000;
pub(crate) const PARENT_SOURCES: usize = 2000;
/// In one document, the folders of `\input@path` and the copies of `\input` that are followed.
pub(crate) const SEARCH_HINTS: usize = 100;
/// In one project, the text files with other endings than LaTeX's whose names are looked for in its documents.
pub(crate) const OTHER_TEXT_FILES: usize = 500;
/// The uses, the definitions or the commands in the body of one name that `check` looks through for one mistake.
pub(crate) const MENTIONS_ASKED: usize = 256;
/// In one document, the definitions among which a misspelt name is looked for.
pub(crate) const NAMES_COMPARED: usize = 5000;
/// Bytes in TeX's log, which lists every page. TeX is stopped beyond that.
pub(crate) const LOG_SIZE: u64 = 512 << 20;
/// The different names of files that are read from one log.
pub(crate) const FILES_IN_LOG: usize = 100_000;
/// The complaints and marks that are read from one log, and the boxes from the listing of one overfull line.
pub(crate) const LOG_EVENTS: usize = 1_000_000;
pub(crate) const BOXES_IN_LINE: usize = 2000;
/// TeX's errors that are reported for one document.
pub(crate) const TEX_ERRORS: usize = 10;
/// How often the documents are typeset to try repairs.
pub(crate) const REPAIR_TRIALS: usize = 12;
/// The tokens that the walk along the page reads, with macros and files each time that they are called.
pub(crate) const PAGE_STEPS: usize = 5_000_000;
/// A box or an assignment counts as so many of those tokens.
pub(crate) const STEPS_OF_SIZE: usize = 50;
/// The macros inside one another that this walk goes into, and the definitions of one name.
pub(crate) const MACROS_FOLLOWED: usize = 8;
/// The environments that may be open at once before it stops.
pub(crate) const OPEN_ENVIRONMENTS: usize = 1000;
/// How often it reads one file.
pub(crate) const READINGS_OF_FILE: usize = 8;
/// How much of a picture's file is read for its size, and the largest PDF file that is read whole.
pub(crate) const PICTURE_START: usize = 128 << 10;
pub(crate) const PDF_BYTES: usize = 16 << 20;
