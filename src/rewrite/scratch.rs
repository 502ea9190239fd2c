//! The edits for a rewritten site, with the scratch lengths that its measured boxes need.

use std::collections::BTreeSet;

use bstr::ByteSlice;

use super::outcomes;
use super::telling_names::TellingNames;
use crate::calc::Measure;
use crate::facts::{Breaks, Inclusion};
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

/// The start of the line after the token before `index`, or where that token ends if more follows on its line.
fn next_line(tokens: &Tokens, index: usize) -> usize {
    let gap = tokens.gap(index);
    let end = line_end(tokens.text, gap.start);
    if end < gap.end { end + newline_of(&tokens.text[end..]).len() } else { gap.start }
}

/// Hands out the scratch lengths of a file.
#[derive(Debug, Default)]
pub(crate) struct ScratchLengths {
    /// The last call that took some, and the first that is still free for it.
    call: Option<(Place, usize)>,
    needed: BTreeSet<String>,
    telling_names: TellingNames,
}

impl ScratchLengths {
    /// The first scratch length that no other argument of the same call uses.
    pub fn first(&self, view: FileInDocument, candidate: &Candidate) -> usize {
        let (scope, tokens) = (view.scope(), view.tokens());
        let free = self.call.filter(|(call, _)| *call == candidate.call).map_or(0, |(_, free)| free);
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

    /// Gives the lengths of `lowered`, which begin at `first`, their names. Natural ones say what they measure.
    fn name_lengths(
        &mut self,
        site: CandidateInDocument,
        lowered: &mut Lowered,
        first: usize,
        natural: bool,
    ) -> Vec<String> {
        let mut names = Vec::new();
        for (index, measure) in lowered.measures.iter().enumerate() {
            let text = &site.tokens().text[measure.text.clone().unwrap_or_default()];
            let (numbered, is_taken) =
                (scratch(first + index), |name: &str| !site.scope().uses(&name.as_bytes()[1..]).is_empty());
            let name =
                if natural { self.telling_names.name(measure.dimension, text, is_taken) } else { numbered.clone() };
            lowered.text = lowered.text.replace(&numbered, &name);
            names.push(name);
        }
        self.needed.extend(names.iter().cloned());
        names
    }

    /// The finding for a site that is rewritten.
    pub fn finding(&mut self, site: CandidateInDocument, mut lowered: Lowered, first: usize, natural: bool) -> Finding {
        let (tokens, span, candidate) = (site.tokens(), site.span(), site.candidate);
        let call = tokens.span(candidate.call.token);
        let text_of = |measure: &Measure| &tokens.text[measure.text.clone().unwrap_or_default()];
        let inside = tokens.gap(candidate.argument.tokens.start).start..tokens.gap(candidate.argument.tokens.end).end;
        let finding = |code: Code, shown: &[u8], edits: Vec<Edit>| Finding {
            edits,
            needs_declaration: code == outcomes::HOISTED,
            ..Finding::new(code, span.clone(), format!("becomes `{}`", readable(shown)))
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
                let names = self.name_lengths(site, &mut lowered, first, natural);
                let statement = |(measure, name): (&Measure, &String)| {
                    [format!("\\setto{}{{{name}}}{{", measure.dimension).as_bytes(), text_of(measure), b"}"].concat()
                };
                let statements: Vec<u8> = lowered.measures.iter().zip(&names).flat_map(statement).collect();
                self.call = Some((candidate.call, first + names.len()));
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
        // Any other file may come first and declare them too.
        let is_read_before = |(include, members): &(Include, Vec<FileId>)| include.offset < at && !members.is_empty();
        let comes_first = is_main && views.len() == 1 && !scope.inputs(file).any(is_read_before);
        let declare = |name: &String| {
            if comes_first {
                format!("\\newlength{{{name}}}")
            } else {
                format!("\\ifdefined{name}\\else\\newlength{{{name}}}\\fi")
            }
        };
        let text: String = names.into_iter().map(declare).collect();
        Some(Edit { span: at..at, text: [text.as_bytes(), newline_of(scope.files[file].text).as_bytes()].concat() })
    }
}
