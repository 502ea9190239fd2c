//! Marks the things of a document, in the scratch copy, so that TeX logs their sizes and those of their lines.

use crate::facts::Inclusion;
use crate::finding::{Edit, Patch, apply};
use crate::fit::{MARKS, Thing};
use crate::project::InMemory;
use crate::prove::FileInDocument;
use crate::typeset::draft::DraftDocument;
use crate::typeset::job::Input;

/// The things of `document`, each numbered by its place in the list, and the document with marks at them.
pub(super) fn marked(document: DraftDocument<'_>) -> (Vec<(FileInDocument<'_, '_>, Thing)>, Input) {
    let (mut things, mut texts) = (Vec::new(), InMemory::default());
    for ((view, path), file) in document.views().zip(&document.files.files) {
        let mut edits = braces_for_inputs(view);
        for thing in markable_things(view) {
            edits.extend(marks(view, &thing, things.len()));
            things.push((view, thing));
        }
        texts.0.insert(path.to_owned(), file.stored(&apply(&file.source.text, Patch::new(edits).edits())));
    }
    (things, Input { texts, prelude: MARKS.into(), signals: Vec::new() })
}

/// `document` as it is. TeX still says which file it reads.
pub(super) fn unmarked(document: DraftDocument) -> Input {
    let texts = document.files.files.iter().map(|file| (file.path.clone(), file.stored(&file.source.text)));
    Input { texts: InMemory(texts.collect()), prelude: MARKS.into(), signals: Vec::new() }
}

fn markable_things(view: FileInDocument) -> Vec<Thing> {
    let has_room = |thing: &Thing| {
        let start = thing.tokens.start;
        !view.is_frozen(start) && !view.context(start).columns && view.sites().around(view.place(start)).is_none()
    };
    let commands = view.tokens().commands().filter(|_| !view.source().package);
    commands.filter_map(|(index, _)| Thing::at(view, index)).filter(has_room).collect()
}

/// Each stands right beside a token, so that no space comes or goes.
fn marks(view: FileInDocument, thing: &Thing, number: usize) -> Vec<Edit> {
    let (tokens, mark) =
        (view.tokens(), |at: usize, name: &str| Edit::insertion(at, format!("\\Texcalc{name}{{{number}}}")));
    let (span, content) = (tokens.extent(&thing.tokens), tokens.span(thing.content).start);
    // A name at the end takes the space after it, and what follows beamer's `\column` is its content.
    let ends_in_name = tokens.name(thing.tokens.end - 1).is_some();
    let end = if ends_in_name || (thing.holds_paragraphs() && thing.content == thing.tokens.end) {
        tokens.span(thing.tokens.end).start
    } else {
        span.end
    };
    let inner = thing.holds_paragraphs().then(|| mark(content, "In"));
    [Some(mark(span.start, "At")), inner, Some(mark(end, "End"))].into_iter().flatten().collect()
}

/// LaTeX does not notice the file of `\input name`, but that of `\input{name}`.
fn braces_for_inputs(view: FileInDocument) -> Vec<Edit> {
    let inputs = view
        .scope()
        .inputs(view.file)
        .filter(|(include, found)| include.kind == Inclusion::Input && include.suffix.is_none() && !found.is_empty());
    let is_bare = |span: &&std::ops::Range<usize>| {
        !view.source().package && view.tokens().text[..span.start].trim_ascii_end().ends_with(br"\input")
    };
    inputs
        .map(|(include, _)| &include.span)
        .filter(is_bare)
        .flat_map(|span| [Edit::insertion(span.start, "{"), Edit::insertion(span.end, "}")])
        .collect()
}
