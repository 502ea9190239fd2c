//! A head or a foot that is taller than the room for it.

use std::ops::Range;

use super::codes::HEAD_TOO_SMALL;
use super::lengths::{POINT, Sp, points};
use super::misfits::{Known, Misfit};
use super::seen::Repair;
use crate::finding::{Edit, Finding};
use crate::prove::{Analysis, FileInDocument};
use crate::scope::Place;
use crate::syntax::newline_of;

/// `register` is `headheight` or `footskip`, which `has` one size and `needs` another.
pub(crate) fn no_room(analysis: &Analysis, register: &str, has: Sp, needs: Sp, known: Known) -> Option<Misfit> {
    let scope = &analysis.scope;
    let value = format!("{}pt", (needs + POINT - 1) / POINT);
    let begin = *scope.uses(b"document").first()?;
    let view = |file| FileInDocument { analysis, file };
    let setting = format!(r"\setlength{{\{register}}}{{{value}}}");
    let at_end = Edit::insertion(
        scope.files[begin.file].span(begin.token).start,
        [&setting, newline_of(scope.files[begin.file].text)].concat(),
    );
    let at_end = Repair::new(begin.file, at_end, format!("put `{setting}` in the preamble"));
    let assigned = scope.uses(register.as_bytes()).iter().filter_map(|&place| analysis.sites.assigning(place));
    let assigned = assigned.rev().find(|site| site.assigns.as_ref().is_some_and(|assigns| !assigns.adds));
    let own = match (assigned, geometry_keys(analysis)) {
        (Some(site), _) => Some(Repair::replacing(view(site.call.file), &site.argument.tokens, &value)),
        (_, Some((call, keys))) => Some(through_geometry(view(call.file), call, keys, register, &value)),
        _ => None,
    };
    let own = own.filter(|repair| repair.edits.iter().all(|(file, _)| !view(*file).source().package));
    let mut loads = scope.packages.requests.iter().filter(|request| !view(request.file).source().package);
    let load = loads.rfind(|request| matches!(&*request.include.name, "fancyhdr" | "scrlayer-scrpage"));
    let (file, span) = match (own.as_ref().and_then(|repair| repair.edits.first()), load) {
        (Some((file, edit)), _) if !edit.span.is_empty() => (*file, edit.span.clone()),
        (_, Some(request)) => (request.file, request.include.span.clone()),
        _ => (begin.file, scope.files[begin.file].span(begin.token)),
    };
    let part = if register == "headheight" { "head" } else { "foot" };
    let least = if known == Known::Exactly { "" } else { "at least " };
    let message = format!(
        "the {part} of the page needs {least}{:.1}pt, and `\\{register}` is {:.1}pt",
        points(needs),
        points(has)
    );
    let finding = Finding { excess: known.exact(needs - has), ..Finding::new(HEAD_TOO_SMALL, span, message) };
    Some(Misfit::new(file, finding, own.into_iter().chain([at_end]).collect(), ""))
}

/// The last call that gives geometry its keys, and those keys if it has any.
fn geometry_keys(analysis: &Analysis) -> Option<(Place, Range<usize>)> {
    let scope = &analysis.scope;
    if let Some(&call) = scope.uses(b"geometry").last() {
        return Some((call, scope.files[call.file].group(call.token + 1)?));
    }
    let request = scope.packages.requests.iter().find(|request| request.include.name == "geometry")?;
    Some((
        Place { file: request.file, token: scope.files[request.file].index_at(request.include.offset) },
        scope.options_of(request),
    ))
}

fn through_geometry(view: FileInDocument, call: Place, keys: Range<usize>, register: &str, value: &str) -> Repair {
    let (tokens, key) = (view.tokens(), format!("{register}={value}"));
    let step = format!("give geometry the key `{key}`");
    let edit = match tokens
        .keys(keys.clone())
        .filter(|(name, _)| *name == register.as_bytes() || *name == &register.as_bytes()[.."head".len()])
        .last()
    {
        Some((_, old)) => Edit::new(tokens.extent(&old.tokens), value),
        None if keys.is_empty() => {
            Edit::insertion(tokens.span(tokens.after_arguments(call.token + 1) - 1).end, format!(r"\geometry{{{key}}}"))
        }
        None if tokens.source(&keys).ends_with(b",") => Edit::insertion(tokens.extent(&keys).end, key),
        None => Edit::insertion(tokens.extent(&keys).end, format!(",{key}")),
    };
    Repair::new(view.file, edit, step)
}
