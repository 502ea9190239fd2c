//! Two half-width boxes with a line end between them.

use super::Rule;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::boxes::FixedBox;
use crate::lint::line::{FUZZ, Line, POINT, is_given_room};
use crate::prove::FileInDocument;
use crate::syntax::Span;

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "space-between-boxes",
    severity: Severity::Warning,
    summary: "boxes fill the line, and a space between them does not fit",
    explanation: "A line end after a box is a space. Boxes whose widths add up to the line then no longer fit side \
                  by side: the last drops to the next line, or sticks out. End the line with `%`.",
    flags: "",
    example: r"\documentclass{article}\begin{document}\noindent\parbox{.5\linewidth}{a} \parbox{.5\linewidth}{b}\end{document}",
};

/// A space of a 10pt font can shrink to a little more than this.
const LEAST_SPACE: i64 = 2 * POINT;

fn inspect(view: FileInDocument) -> Vec<Finding> {
    let are_neighbours = |a: &FixedBox, b: &FixedBox| {
        a.tokens.end == b.tokens.start && !view.tokens().follows_blank_line(b.tokens.start)
    };
    FixedBox::on_line(view).chunk_by(are_neighbours).filter_map(|row| of_row(view, row)).collect()
}

fn of_row(view: FileInDocument, row: &[FixedBox]) -> Option<Finding> {
    let (tokens, lines) = (view.tokens(), Line::possible(view));
    let is_space = |gap: &Span| tokens.text[gap.clone()].first().is_some_and(u8::is_ascii_whitespace);
    let spaces: Vec<_> = row[1..].iter().map(|found| tokens.gap(found.tokens.start)).filter(is_space).collect();
    let (gap, needed) = (spaces.first()?.clone(), LEAST_SPACE * i64::try_from(spaces.len()).ok()?);
    let room = |line: Line| Some(line.width - row.iter().map(|found| found.size(line)).sum::<Option<i64>>()?);
    let is_tight = lines.iter().all(|&line| room(line).is_some_and(|room| room > -FUZZ && room + FUZZ < needed));
    if !is_tight || is_given_room(view, &(row[0].tokens.start..row.last()?.tokens.end)) {
        return None;
    }
    let text = &tokens.text[gap.clone()];
    let blanks = text.iter().take_while(|byte| b" \t".contains(byte)).count();
    let mark = if matches!(text.get(blanks), Some(b'\n' | b'\r')) { "%" } else { "" };
    let message = "these boxes fill the line, so with this space, 2pt or more, they do not fit side by side";
    Some(
        Finding::new(CODE, gap.start.saturating_sub(1)..gap.start, message)
            .with_hint("remove the space, or end the line with `%`")
            .with_fix(gap.start..gap.start + blanks, mark, Safety::Likely),
    )
}
