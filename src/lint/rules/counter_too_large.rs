//! A 27th appendix.

use super::Rule;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::slot::{is_inert, may_not_run};
use crate::prove::{CertainValue, FileInDocument, Variable};
use crate::sites::Flow;
use crate::syntax::readable;

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "counter-too-large",
    severity: Severity::Error,
    summary: "a counter has run out of letters or symbols",
    explanation: "`\\alph` and `\\Alph` have 26 letters, and `\\fnsymbol` 9 symbols. Appendices and the footnotes of a \
                  `minipage` are lettered. Past the last, LaTeX says \"Counter too large\".",
    flags: "",
    example: r"\documentclass{article}\begin{document}\begin{minipage}{5cm}a\footnote[31]{b}\end{minipage}\end{document}",
};

const LETTERS: usize = 26;
const SYMBOLS: usize = 9;

fn inspect(view: FileInDocument) -> Vec<Finding> {
    let of_command = |(index, name): (usize, &[u8])| {
        let (at, message, hint) = match name {
            b"alph" | b"Alph" | b"fnsymbol" => {
                printed(view, index, if name == b"fnsymbol" { SYMBOLS } else { LETTERS })?
            }
            b"footnote" => footnote(view, index)?,
            b"appendix" => appendix(view, index)?,
            _ => return None,
        };
        // A package may have more letters, or number these in another way.
        let is_sure = ["alphalph", "footmisc", "appendix"].iter().all(|package| !view.packages().may_load(package));
        (is_sure && view.scope().is_intact(name) && !is_inert(view, index)).then(|| {
            Finding::new(CODE, view.tokens().span(at), format!("{message}, so LaTeX stops with \"Counter too large\""))
                .with_hint(hint)
                .doubtful_if(may_not_run(view, index) || view.packages().incomplete)
        })
    };
    view.tokens().commands().filter_map(of_command).collect()
}

/// The token at fault, the cause, and the hint.
type Cause = (usize, String, &'static str);

fn printed(view: FileInDocument, index: usize, most: usize) -> Option<Cause> {
    let (name, _) = view.tokens().word(index + 1)?;
    let CertainValue::Value(value) = view.analysis.shown_at(view.place(index), &Variable::Counter(name.to_vec()))?
    else {
        return None;
    };
    let message =
        || format!("the counter `{}` is {} here, and this prints no more than {most}", readable(name), value.number());
    (usize::try_from(value.number()).ok()? > most).then(|| (index, message(), r"print it with `\arabic`"))
}

fn footnote(view: FileInDocument, index: usize) -> Option<Cause> {
    let (tokens, is_lettered) = (view.tokens(), view.scope().uses(b"thempfootnote").is_empty());
    let number: usize = readable(tokens.source(&tokens.delimited(index + 1, b'[')?.0.tokens)).parse().ok()?;
    (number > LETTERS
        && is_lettered
        && view.context(index).environment == Some(b"minipage")
        && has_standard_class(view))
    .then(|| {
        (
            index,
            format!("a minipage letters its footnotes, and there is no letter {number}"),
            r"write `\renewcommand{\thempfootnote}{\arabic{mpfootnote}}`",
        )
    })
}

fn appendix(view: FileInDocument, index: usize) -> Option<Cause> {
    let (scope, tokens) = (view.scope(), view.tokens());
    let level = if view.packages().asks_for("article") { "section" } else { "chapter" };
    let is_lettered = has_standard_class(view)
        && scope.is_intact(format!("the{level}").as_bytes())
        && scope.is_intact(level.as_bytes());
    let may_reset = |at: usize, name: &[u8]| {
        name == b"backmatter" || (name.ends_with(b"counter") && tokens.bytes(at + 2) == level.as_bytes())
    };
    let later = tokens.commands_in(index..tokens.len()).take_while(|&(at, name)| is_lettered && !may_reset(at, name));
    let mut numbered = later.filter(|&(at, name)| {
        name == level.as_bytes()
            && tokens.bytes(at + 1) != b"*"
            && view.context(at).flow == Flow::Straight
            && !view.context(at).ended
    });
    let (at, _) = numbered.nth(LETTERS)?;
    Some((
        at,
        format!("appendices are lettered, and this is number {}", LETTERS + 1),
        "join some of them, or load the package alphalph",
    ))
}

fn has_standard_class(view: FileInDocument) -> bool {
    ["article", "report", "book"].iter().any(|class| view.packages().asks_for(class))
}
