//! Two half-width boxes with a line end between them.

use super::Rule;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::page::{Extent, POINT, Run};
use crate::prove::Analysis;
use crate::scope::FileId;

pub(super) const RULE: Rule = Rule::new(CODE);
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

/// TeX does not complain of less than this, even under `\sloppy`.
const FUZZ: i64 = POINT / 2;

/// `runs` are those of one paragraph.
pub(in crate::lint) fn find(analysis: &Analysis, runs: &[Run]) -> Vec<(FileId, Finding)> {
    runs.chunk_by(|_, next| next.joint.is_some()).filter_map(|row| of_row(analysis, row)).collect()
}

fn of_row(analysis: &Analysis, row: &[Run]) -> Option<(FileId, Finding)> {
    let spaces: Vec<_> = row[1..].iter().flat_map(|run| run.joint.iter().flatten()).collect();
    let ((file, gap), needed) = ((*spaces.first()?).clone(), LEAST_SPACE * i64::try_from(spaces.len()).ok()?);
    let things = || row.iter().flat_map(|run| &run.things);
    let room = row[0].line - things().map(|set| set.width).sum::<Extent>();
    let is_tight = room.0.iter().all(|&room| room > -FUZZ && room + FUZZ < needed);
    // A box of unknown width may be one that is meant for the next line, and a macro may be called for other rows.
    (is_tight && things().all(|set| set.call.is_none() && set.width.least() > 0)).then_some(())?;
    let text = &analysis.scope.files[file].text[gap.clone()];
    let blanks = text.iter().take_while(|byte| b" \t".contains(byte)).count();
    let mark = if matches!(text.get(blanks), Some(b'\n' | b'\r')) { "%" } else { "" };
    let message = "these boxes fill the line, so with this space, 2pt or more, they do not fit side by side";
    Some((
        file,
        Finding::new(CODE, gap.start.saturating_sub(1)..gap.start, message)
            .with_hint("remove the space, or end the line with `%`")
            .with_fix(gap.start..gap.start + blanks, mark, Safety::Likely),
    ))
}
