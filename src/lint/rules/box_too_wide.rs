//! `\fbox{\parbox{\linewidth}{…}}`

use crate::facts::Words;
use crate::finding::Safety;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::LintContext;
use crate::lint::boxes::FixedBox;
use crate::lint::line::{FUZZ, Line, is_given_room};
use crate::rewrite::FileInDocument;
use crate::scope::Place;
use crate::syntax::{Kind, readable};

pub(in crate::lint) const CODE: Code = &Description {
    name: "box-too-wide",
    severity: Severity::Warning,
    summary: "a box does not fit in the line",
    explanation: "A frame adds to the width of what it holds, and the indent of a paragraph comes before its first \
                  box. A box as wide as the line then sticks out into the margin, and TeX says \"Overfull \\hbox\". \
                  This is reported only for a box that stands directly on the page.",
    flags: "",
    example: r"\documentclass{article}\begin{document}\noindent\fbox{\parbox{\linewidth}{text}}\end{document}",
};

pub(in crate::lint) fn detect(context: &LintContext) -> Vec<Finding> {
    let view = context.view();
    context.boxes().iter().filter_map(|(found, in_document)| of_box(view, found, *in_document)).collect()
}

fn of_box(view: FileInDocument, found: &FixedBox, in_document: bool) -> Option<Finding> {
    let (tokens, lines) = (view.tokens(), Line::possible(view));
    let excesses: Vec<_> = lines.iter().map(|&line| Some(found.size(line)? - line.width)).collect::<Option<_>>()?;
    let (line, excess) = (*lines.last()?, *excesses.last()?);
    let indent = || {
        line.page.filter(|_| in_document && is_indented(view, found.tokens.start)).map(|page| i64::from(page.indent))
    };
    let (span, start) = (tokens.extent(&found.width), tokens.span(found.tokens.start).start);
    let finding = |cause: &str, by: i64| {
        Finding::new(CODE, span.clone(), format!("{cause}this box is {} wider than the line", line.describe(by)))
    };
    let finding = if excesses.iter().all(|&by| by > FUZZ) {
        if found.framed && line.length(found.width.clone())? <= line.width && found.width.len() == 1 {
            let narrower = format!("\\dimexpr{}-2\\fboxsep-2\\fboxrule\\relax", readable(tokens.source(&found.width)));
            finding("with its frame, ", excess).with_hint(format!("write `{narrower}`")).with_fix(
                span.clone(),
                narrower,
                Safety::Likely,
            )
        } else {
            finding(if found.framed { "with its frame, " } else { "" }, excess).with_hint("make it narrower")
        }
    } else {
        let by = Some(excess + indent()?).filter(|&by| by > FUZZ)?;
        finding("after the paragraph's indent, ", by).with_hint("put `\\noindent` before it").with_fix(
            start..start,
            r"\noindent",
            Safety::Likely,
        )
    };
    (!is_given_room(view, found.tokens.start, found.tokens.end)).then_some(finding)
}

/// Whether the token at `index` surely begins an indented paragraph: one that follows a paragraph of text.
fn is_indented(view: FileInDocument, index: usize) -> bool {
    let (tokens, scope) = (view.tokens(), view.scope());
    let is_declared = |name: &str| scope.uses(name.as_bytes()).iter().any(|&place| is_outside_floats(view, place));
    tokens.follows_blank_line(index)
        && index.checked_sub(1).is_some_and(|before| tokens.is(before, Kind::Text))
        && !view.analysis.may_assign("parindent")
        && !view.packages().requests.iter().any(|request| Words::ChangesIndent.has(&*request.include.name))
        && !["centering", "raggedright", "raggedleft", "RaggedRight"].into_iter().any(is_declared)
}

/// Whether a declaration at `place` may hold for the paragraphs of the document.
fn is_outside_floats(view: FileInDocument, place: Place) -> bool {
    let tokens = &view.scope().files[place.file];
    !(1..=FLOAT_HEAD).any(|steps| {
        tokens.name_before(place.token, steps) == Some(b"begin") && tokens.bytes(place.token - steps + 2) != b"document"
    })
}

/// How many tokens `\begin{figure}[htbp]` has.
const FLOAT_HEAD: usize = 7;
