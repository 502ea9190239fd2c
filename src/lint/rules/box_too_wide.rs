//! `\fbox{\parbox{\linewidth}{…}}`

use super::Rule;
use crate::facts::Words;
use crate::finding::{Finding, Safety};
use crate::fit::codes::BOX_TOO_WIDE as CODE;
use crate::lint::boxes::FixedBox;
use crate::lint::line::{FUZZ, Line, is_given_room};
use crate::prove::FileInDocument;
use crate::scope::Place;
use crate::syntax::{Kind, readable};

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
fn inspect(view: FileInDocument) -> Vec<Finding> {
    FixedBox::on_line(view).iter().filter_map(|found| of_box(view, found)).collect()
}

fn of_box(view: FileInDocument, found: &FixedBox) -> Option<Finding> {
    let (tokens, lines) = (view.tokens(), Line::possible(view));
    let excesses: Vec<_> = lines.iter().map(|&line| Some(found.size(line)? - line.width)).collect::<Option<_>>()?;
    let (line, excess) = (*lines.last()?, *excesses.last()?);
    let indent = || line.page.filter(|_| is_indented(view, found.tokens.start)).map(|page| i64::from(page.indent));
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
    (!is_given_room(view, &found.tokens)).then_some(finding)
}

/// Whether the token at `index` surely begins an indented paragraph: one that follows a paragraph of text.
fn is_indented(view: FileInDocument, index: usize) -> bool {
    let (tokens, scope) = (view.tokens(), view.scope());
    let is_declared = |name: &str| scope.uses(name.as_bytes()).iter().any(|&place| may_hold_in_text(view, place));
    view.context(index).environment.is_none()
        && tokens.follows_blank_line(index)
        && index.checked_sub(1).is_some_and(|before| tokens.is(before, Kind::Text))
        && !view.analysis.may_assign("parindent")
        && !view.packages().requests.iter().any(|request| Words::ChangesIndent.has(&*request.include.name))
        && !Words::ChangesIndent.all().any(is_declared)
}

/// Whether a declaration at `place` may hold for the paragraphs of the document.
fn may_hold_in_text(view: FileInDocument, place: Place) -> bool {
    view.sites().context(place).environment.is_none() && !view.scope().files[place.file].is_named(place.token, "begin")
}
