//! What the editor may offer to do at a place, or to the whole file.

use lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionParams, CodeActionTriggerKind, Command, DocumentChanges,
    OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, Url, WorkspaceEdit,
};

use super::buffers::{Buffer, Buffers};
use super::client::{Client, plain_text};
use super::diagnostics::{diagnostic, reported};
use super::positions::Positions;
use crate::finding::{Edit, Finding, Safety};
use crate::project::{FixChoice, Flags, Reviewed, fix};
use crate::syntax::{Span, readable};

pub(super) const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.texcalc");
pub(super) const REWRITE_EXACT: CodeActionKind = CodeActionKind::new("source.rewrite.exact.texcalc");
pub(super) const REWRITE_NATURAL: CodeActionKind = CodeActionKind::new("source.rewrite.texcalc");

/// The command that shows what a code means.
pub(super) const EXPLAIN: &str = "texcalc.explain";

/// A buffer in the state that actions are computed for.
struct Snapshot<'a> {
    buffers: &'a Buffers,
    uri: &'a Url,
    buffer: &'a Buffer,
    positions: Positions<'a>,
    selection: Span,
    client: Client,
}

pub(super) fn actions(buffers: &Buffers, params: &CodeActionParams, client: Client) -> Option<Vec<CodeAction>> {
    let (uri, buffer) = buffers.0.get_key_value(&params.text_document.uri)?;
    let positions = Positions::new(&buffer.text, client.columns);
    let selection = positions.offset(params.range.start)..positions.offset(params.range.end);
    let snapshot = Snapshot { buffers, uri, buffer, positions, selection, client };
    let file = buffers.review_one(uri, &Flags { warn: true, ..Flags::default() })?;
    let selected: Vec<_> = reported(&file).filter(|finding| snapshot.is_selected(finding)).collect();
    let mut all: Vec<_> = selected.iter().flat_map(|finding| snapshot.repairs(finding)).collect();
    let last = selected.first().map(|finding| [snapshot.explanation(finding), snapshot.skip(finding)]);
    all.extend(snapshot.repair_all(file));
    all.extend([false, true].into_iter().filter_map(|natural| snapshot.rewrites(natural)).flatten());
    // Skipping comes after all else, so that no habit of two keys hides an error.
    all.extend(last.into_iter().flatten());
    Some(chosen(all, &params.context))
}

/// Those of `all` that the editor asks for.
fn chosen(all: Vec<CodeAction>, context: &CodeActionContext) -> Vec<CodeAction> {
    let is_asked_for =
        |action: &CodeAction| context.only.as_ref().is_none_or(|kinds| kinds.iter().any(|kind| is_of(action, kind)));
    let is_menu = context.only.as_ref().is_none_or(|kinds| {
        context.trigger_kind == Some(CodeActionTriggerKind::INVOKED) && kinds[..] == [CodeActionKind::SOURCE]
    });
    // On saving, an editor applies all that it gets, and two edits of the whole file would garble it.
    let clash = |a: &CodeAction, b: &CodeAction| {
        !is_menu && is_of(a, &CodeActionKind::SOURCE) && is_of(b, &CodeActionKind::SOURCE)
    };
    let mut chosen: Vec<CodeAction> = Vec::new();
    for action in all.into_iter().filter(is_asked_for) {
        let is_repeat = |other: &CodeAction| other.edit == action.edit && other.kind == action.kind;
        if !chosen.iter().any(|other| is_repeat(other) || clash(other, &action)) {
            chosen.push(action);
        }
    }
    chosen
}

/// Whether the kind of `action` is `kind`, or one below it.
fn is_of(action: &CodeAction, kind: &CodeActionKind) -> bool {
    let rest = action.kind.as_ref().and_then(|own| own.as_str().strip_prefix(kind.as_str()));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.') || kind.as_str().is_empty())
}

impl Snapshot<'_> {
    fn is_selected(&self, finding: &Finding) -> bool {
        let reach = finding.fix().map_or(&finding.span, |(edit, _)| &edit.span);
        [reach, &finding.span].iter().any(|span| span.start <= self.selection.end && self.selection.start <= span.end)
    }

    /// Where it can, the edit names the buffer's version, so that the editor refuses it once the text has changed.
    fn action(&self, title: String, kind: CodeActionKind, edits: &[&Edit]) -> CodeAction {
        let edits = edits.iter().map(|edit| TextEdit::new(self.positions.range(&edit.span), readable(&edit.text)));
        let edit = if self.client.takes_versioned_edits {
            let text_document = OptionalVersionedTextDocumentIdentifier::new(self.uri.clone(), self.buffer.version);
            let changes = vec![TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() }];
            WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(changes)), ..WorkspaceEdit::default() }
        } else {
            WorkspaceEdit::new([(self.uri.clone(), edits.collect())].into())
        };
        CodeAction { title, kind: Some(kind), edit: Some(edit), ..CodeAction::default() }
    }

    /// The repair of `finding`, or what may have been meant.
    fn repairs(&self, finding: &Finding) -> Vec<CodeAction> {
        let offer = |title: String, edit: &Edit, is_safe: bool| CodeAction {
            diagnostics: Some(vec![diagnostic(finding, &self.positions)]),
            is_preferred: Some(is_safe),
            ..self.action(plain_text(&title), CodeActionKind::QUICKFIX, &[edit])
        };
        let hint = finding.hint.as_deref().unwrap_or(finding.code.summary);
        let repair = finding.fix().map(|(edit, safety)| offer(format!("Fix: {hint}"), edit, safety == Safety::Safe));
        let guesses =
            finding.guesses.iter().map(|edit| offer(format!("Write `{}`", readable(&edit.text)), edit, false));
        repair.into_iter().chain(guesses).collect()
    }

    fn explanation(&self, finding: &Finding) -> CodeAction {
        let title = String::from("What does this mean?");
        CodeAction {
            command: Some(Command::new(title.clone(), EXPLAIN.into(), Some(vec![finding.code.name.into()]))),
            diagnostics: Some(vec![diagnostic(finding, &self.positions)]),
            kind: Some(CodeActionKind::QUICKFIX),
            title,
            ..CodeAction::default()
        }
    }

    /// A comment on a line of its own changes nothing on the page.
    fn skip(&self, finding: &Finding) -> CodeAction {
        let (start, text) = (self.positions.line_start(finding.span.start), &self.buffer.text);
        let indent: String = text[start..].chars().take_while(|character| matches!(character, ' ' | '\t')).collect();
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let edit = Edit { span: start..start, text: format!("{indent}% texcalc: skip{line_end}").into() };
        self.action("Skip this line".into(), CodeActionKind::QUICKFIX, &[&edit])
    }

    fn repair_all(&self, file: Reviewed) -> Option<CodeAction> {
        let choice = FixChoice { boldest: Safety::Safe, ignored: &[] };
        let fixed = self.buffers.with_files(self.buffer, |files| fix(files, vec![file], choice));
        let edits: Vec<_> = fixed.changes.first().filter(|change| !change.is_empty())?.patch.edits().iter().collect();
        Some(self.action("Fix all that has one possible meaning".into(), FIX_ALL, &edits))
    }

    fn rewrites(&self, natural: bool) -> Option<Vec<CodeAction>> {
        let flags =
            Flags { natural: Some(natural), round: Some(natural), assume_plain: Some(false), ..Flags::default() };
        let report = self.buffers.review_one(self.uri, &Flags { drop_calc: Some(false), ..flags })?.report;
        let form = if natural { "natural" } else { "exact" };
        let is_offered =
            |&index: &usize| report.findings[index].is_change() && self.is_selected(&report.findings[index]);
        let here: Vec<_> = (0..report.findings.len()).filter(is_offered).collect();
        let of_selection = report.edits(|index| here.binary_search(&index).is_ok());
        let offers = [
            (format!("Write without calc ({form})"), CodeActionKind::REFACTOR_REWRITE, of_selection),
            (
                format!("Write the whole file without calc ({form})"),
                if natural { REWRITE_NATURAL } else { REWRITE_EXACT },
                report.edits(|_| true),
            ),
        ];
        let possible = offers.into_iter().filter(|(_, _, edits)| !edits.is_empty());
        Some(possible.map(|(title, kind, edits)| self.action(title, kind, &edits)).collect())
    }
}
