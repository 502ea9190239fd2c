//! The edits for a rewritten site, with the scratch lengths that its measured boxes need.

use std::collections::BTreeSet;

use bstr::ByteSlice;

use super::outcomes;
use super::telling_names::TellingNames;
use crate::calc::Measure;
use crate::facts::{Breaks, Inclusion, Timing};
use crate::finding::{Code, Edit, Finding};
use crate::lower::{LETTERS, Lowered, scratch};
use crate::prove::{CandidateInDocument, FileInDocument};
use crate::scope::{FileId, Include, Member, Place};
use crate::sites::{Candidate, Flow};
use crate::syntax::{Tokens, line_end, line_start, newline_of, readable, without_mark};

/// How many commands of a call are searched for scratch lengths from an earlier run.
const COMMANDS_IN_CALL: usize = 200;

/// Where scratch lengths are declared, and whether that is right after the main file's `\documentclass`.
pub(super) fn declaration_point(view: FileInDocument) -> Option<(usize, bool)> {
    let (scope, tokens) = (view.scope(), view.tokens());
    let Member { source, includes } = &scope.document.members[view.file];
    let Some((class, _)) = includes.iter().find(|(include, _)| include.kind == Inclusion::Class && !source.package)
    else {
        let in_text = source.package || view.context(0).breaks == Some(Breaks::Calc);
        let mark = tokens.text.len() - without_mark(tokens.text).len();
        return in_text.then_some((line_start(tokens.text, tokens.span(0).start).max(mark), false));
    };
    // The preamble of a subfile is skipped when the main file includes it.
    let is_main = view.file == 0 && !matches!(&*class.name, "subfiles" | "standalone");
    let command = if is_main {
        tokens.index_at(class.offset)
    } else {
        scope.uses(b"document").iter().find(|place| place.file == view.file)?.token
    };
    let context = view.context(command);
    let surely_runs = context.definition.is_none() && (!is_main || context.flow == Flow::Straight);
    surely_runs.then(|| (next_line(tokens, tokens.after_arguments(command + 1)), is_main))
}

/// The line after the one that loads calc, or else after the one in which a package gives its name, if that surely
/// runs and comes before `first_use`.
fn natural_declaration_point(view: FileInDocument, first_use: usize) -> Option<usize> {
    let (scope, tokens) = (view.scope(), view.tokens());
    let loads = scope
        .packages
        .calc_requests()
        .filter(|request| request.file == view.file)
        .map(|request| tokens.index_at(request.include.offset));
    let headings = [&b"ProvidesPackage"[..], b"ProvidesClass"].into_iter().flat_map(|name| scope.uses(name));
    let commands = loads.chain(headings.filter(|place| place.file == view.file).map(|place| place.token));
    let runs_first =
        |&command: &usize| view.structure().ancestors(command).next().is_none() && !view.context(command).conditional;
    let points = commands.filter(runs_first).map(|command| next_line(tokens, tokens.after_arguments(command + 1)));
    points.take(2).find(|&at| at <= first_use && at == line_start(tokens.text, at))
}

/// The start of the line after the token before `index`, or where that token ends if more follows on its line.
fn next_line(tokens: &Tokens, index: usize) -> usize {
    let gap = tokens.gap(index);
    let end = line_end(tokens.text, gap.start);
    if end < gap.end { end + newline_of(&tokens.text[end..]).len() } else { gap.start }
}

/// How measured boxes are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Style {
    /// `\texcalcA` and so on.
    Numbered,
    /// With the names and declarations that a person would write.
    Telling,
    /// Also with what only TeX can confirm: `\ht\box` for a saved box, and the document's font in the preamble.
    Bold,
}

/// Hands out the scratch lengths of a file.
#[derive(Debug, Default)]
pub(crate) struct ScratchLengths {
    /// The last call that took some, and their names.
    call: Option<(Place, Vec<String>)>,
    needed: BTreeSet<String>,
    telling_names: TellingNames,
    /// Where the first length with a telling name is set.
    first_telling: Option<usize>,
}

/// `\ht\name`, if `text` is nothing but the saved box `\name`.
fn size_of_saved_box(dimension: &str, text: &[u8]) -> Option<String> {
    let tokens = Tokens::plain(text);
    let (name, end) = tokens.mandatory(1).filter(|_| matches!(tokens.name(0), Some(b"usebox" | b"copy")))?;
    let primitive = match dimension {
        "width" => "wd",
        "height" => "ht",
        _ => "dp",
    };
    (end == tokens.len() && name.tokens.len() == 1 && tokens.name(name.tokens.start).is_some())
        .then(|| format!("\\{primitive}{}", readable(tokens.source(&name.tokens))))
}

impl ScratchLengths {
    /// The first scratch length that no other argument of the same call uses.
    pub fn first(&self, view: FileInDocument, candidate: &Candidate) -> usize {
        let (scope, tokens) = (view.scope(), view.tokens());
        let free = self.call.as_ref().filter(|(call, _)| *call == candidate.call).map_or(0, |(_, names)| names.len());
        if scope.defined(&scratch(0).as_bytes()[1..]).is_empty() {
            return free;
        }
        let call =
            candidate.call.token..tokens.after_arguments(candidate.call.token + 1).max(candidate.argument.tokens.end);
        let in_call = |index: &usize| {
            tokens
                .commands_in(call.clone())
                .take(COMMANDS_IN_CALL)
                .any(|(at, _)| tokens.bytes(at) == scratch(*index).as_bytes())
        };
        (0..LETTERS).rfind(in_call).map_or(free, |last| free.max(last + 1))
    }

    /// Gives the lengths of `lowered`, which begin at `first`, their names. Returns the statements that set them.
    fn statements(&mut self, site: CandidateInDocument, lowered: &mut Lowered, first: usize, style: Style) -> Vec<u8> {
        let (call, mut statements) = (site.candidate.call, Vec::new());
        let mut names = self.call.take().filter(|(last, _)| *last == call).map(|(_, names)| names).unwrap_or_default();
        names.resize(first, String::new());
        // The preamble is not yet in the font of the document.
        let is_early = site.candidate.quirks.timing == Timing::Later
            && site.context().definition.is_none()
            && site.view.analysis.is_in_preamble(call);
        let font = if style == Style::Bold && is_early { r"\normalfont " } else { "" };
        for (index, measure) in lowered.measures.iter().enumerate() {
            let (numbered, text) =
                (scratch(first + index), &site.tokens().text[measure.text.clone().unwrap_or_default()]);
            let name =
                size_of_saved_box(measure.dimension, text).filter(|_| style == Style::Bold).unwrap_or_else(|| {
                    let name = if style == Style::Numbered {
                        numbered.clone()
                    } else {
                        self.telling_names.name(site, measure, &names)
                    };
                    statements.extend(
                        [format!("\\setto{}{{{name}}}{{{font}", measure.dimension).as_bytes(), text, b"}"].concat(),
                    );
                    self.needed.insert(name.clone());
                    name
                });
            lowered.text = lowered.text.replace(&numbered, &name);
            names.push(name);
        }
        if style > Style::Numbered {
            self.first_telling.get_or_insert(site.tokens().span(call.token).start);
        }
        self.call = Some((call, names));
        statements
    }

    /// The finding for a site that is rewritten.
    pub fn finding(&mut self, site: CandidateInDocument, mut lowered: Lowered, first: usize, style: Style) -> Finding {
        let (tokens, span, candidate) = (site.tokens(), site.span(), site.candidate);
        let call = tokens.span(candidate.call.token);
        let text_of = |measure: &Measure| &tokens.text[measure.text.clone().unwrap_or_default()];
        let inside = tokens.gap(candidate.argument.tokens.start).start..tokens.gap(candidate.argument.tokens.end).end;
        let finding = |code: Code, shown: &[u8], edits: Vec<Edit>| Finding {
            edits,
            needs_declaration: code == outcomes::HOISTED,
            ..Finding::new(
                code,
                span.clone(),
                format!("this is written for the calc package; without calc it becomes `{}`", readable(shown)),
            )
        };
        let replacement = |lowered: &Lowered| Edit { span: span.clone(), text: lowered.text.clone() };
        match &lowered.measures[..] {
            [] => finding(
                if lowered.folded { outcomes::FOLDED } else { outcomes::LOWERED },
                &lowered.text,
                vec![replacement(&lowered)],
            ),
            [measure]
                if tokens.is_named(candidate.call.token, "setlength")
                    && tokens.text[inside.clone()].trim_ascii() == &tokens.text[measure.span.clone()] =>
            {
                let command = format!("\\setto{}", measure.dimension).into_bytes();
                let shown = [&command, &tokens.text[call.end..inside.start], text_of(measure), b"}"].concat();
                let edits =
                    vec![Edit { span: call, text: command }, Edit { span: inside, text: text_of(measure).to_vec() }];
                finding(outcomes::HOISTED, &shown, edits)
            }
            _ => {
                let statements = self.statements(site, &mut lowered, first, style);
                let shown = [&lowered.text[..], b"` after `", &statements].concat();
                finding(
                    outcomes::HOISTED,
                    &shown,
                    vec![Edit { span: call.start..call.start, text: statements }, replacement(&lowered)],
                )
            }
        }
    }

    /// The edit that declares the scratch lengths which the file lacks.
    pub fn declaration(&self, views: &[FileInDocument]) -> Option<Edit> {
        let (scope, file) = (&views[0].analysis.scope, views[0].file);
        let declared = |name: &String| {
            scope.defined(&name.as_bytes()[1..]).iter().any(|&id| scope.definition(id).place.file == file)
        };
        let names: Vec<_> = self.needed.iter().filter(|name| !declared(name)).collect();
        let (at, is_main) = declaration_point(views[0]).filter(|_| !names.is_empty())?;
        let natural_point = self.first_telling.and_then(|first_use| natural_declaration_point(views[0], first_use));
        let at = natural_point.filter(|&point| point >= at).unwrap_or(at);
        // Any other file may come first and declare them too.
        let is_read_before = |(include, members): &(Include, Vec<FileId>)| include.offset < at && !members.is_empty();
        let comes_first = is_main && views.len() == 1 && !scope.inputs(file).any(is_read_before);
        let declare = |name: &String| {
            if comes_first || name.contains('@') {
                format!("\\newlength{{{name}}}")
            } else {
                format!("\\ifdefined{name}\\else\\newlength{{{name}}}\\fi")
            }
        };
        let newline = newline_of(scope.files[file].text);
        let declarations: Vec<_> = names.into_iter().map(declare).collect();
        Some(Edit::insertion(at, declarations.join(if self.first_telling.is_some() { newline } else { "" }) + newline))
    }
}
