//! What is said of a line or a page that is overfull, where no picture, box or table is at fault.

use bstr::ByteSlice;

use super::reading::Position;
use crate::finding::Finding;
use crate::fit::codes::{BOX_TOO_TALL, TEXT_TOO_WIDE};
use crate::fit::{Misfit, Overfull, When, in_points_and_cm};
use crate::syntax::Span;

/// So many characters from the end of the line are quoted.
const QUOTED: usize = 50;
/// A shorter word is too common to find the place by.
const SHORTEST_WORD: usize = 4;

pub(super) fn wide_text(overfull: &Overfull, position: &Position) -> Misfit {
    let (view, text) = (position.view, without_fonts(&overfull.text));
    let (tokens, reach) = (view.tokens(), position.reach());
    let found =
        place_of(&text, tokens.text, &reach).filter(|_| position.elsewhere.is_none() && overfull.when != When::Output);
    let last = tokens.index_at(reach.end).saturating_sub(1);
    let is_equation = matches!(overfull.when, When::Box(_) | When::Alignment(..))
        && (tokens.index_at(reach.start)..=last).any(|at| view.is_in_formula(at));
    let (subject, advice) = match overfull.when {
        When::Output => {
            ("the head, the foot or a float of this page, as the class or a package makes it,", "look at that page")
        }
        _ if is_equation => ("this equation", "break it into lines, with `multline` or `split`"),
        _ if text.contains("://") || text.contains("www.") => (
            "this line, with its address,",
            r"put the address in `\url`, and load the package xurl so that it may break anywhere",
        ),
        _ if text.is_empty() => ("something that the class or a package makes here", "look at that page"),
        _ => ("this line", r"reword it, or show TeX where the last word may break, as in `hy\-phen`"),
    };
    let message = format!("{subject} sticks out by {}", in_points_and_cm(overfull.excess));
    let span = found.filter(|_| !is_equation).unwrap_or_else(|| position.first_line());
    let mut finding = Finding { excess: Some(overfull.excess), ..Finding::new(TEXT_TOO_WIDE, span, message) };
    if !text.is_empty() {
        let skipped = text.chars().count().saturating_sub(QUOTED);
        finding = finding.with_note(format!(
            "it ends in \"{}{}\"",
            if skipped > 0 { "…" } else { "" },
            text.chars().skip(skipped).collect::<String>()
        ));
    }
    Misfit::new(view.file, with_origin(finding, position), Vec::new(), advice)
}

/// `whole` is what is too tall.
pub(super) fn tall_text(overfull: &Overfull, whole: &str, position: &Position) -> Misfit {
    let message = format!("{whole} is {} too tall", in_points_and_cm(overfull.excess));
    let mut finding =
        Finding { excess: Some(overfull.excess), ..Finding::new(BOX_TOO_TALL, position.first_line(), message) };
    if overfull.when == When::Output {
        finding = finding
            .with_note("TeX finished the page about here; what the class or a package puts on it may be at fault");
    }
    Misfit::new(position.view.file, with_origin(finding, position), Vec::new(), "shorten it, or split it")
}

pub(super) fn with_origin(finding: Finding, position: &Position) -> Finding {
    match &position.elsewhere {
        Some(place) => finding.with_note(format!("it comes from {place}, which is read here")),
        None => finding,
    }
}

/// TeX's short display of a box, without the names of fonts, the marks for inner boxes, and the hyphenation points.
fn without_fonts(display: &str) -> String {
    let mut parts = display.split('\\');
    let first = parts.next().unwrap_or_default();
    let text: String =
        std::iter::once(first).chain(parts.map(|part| part.split_once(' ').map_or("", |(_, text)| text))).collect();
    let words = text.split_whitespace().filter(|word| !(word.starts_with("(+") || word.starts_with("(-")));
    words
        .map(|word| word.replace("[]", "").replace(['|', '$'], ""))
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Where the last telling word of the line `shown` stands in `reach` of the source.
fn place_of(shown: &str, source: &[u8], reach: &Span) -> Option<Span> {
    let words = shown
        .rsplit(|character: char| !character.is_ascii_alphanumeric() && character != '-')
        .map(|word| word.replace('-', ""));
    words.filter(|word| word.len() >= SHORTEST_WORD).find_map(|word| {
        let mut places = source[reach.clone()].find_iter(&word);
        let at = reach.start + places.next()?;
        places.next().is_none().then_some(at..at + word.len())
    })
}
