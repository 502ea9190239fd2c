//! The state of the conversation with one editor, and the answer to each of its messages.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::{
    CodeActionKind, DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    ExecuteCommandParams, HoverParams, MessageType, TextDocumentSyncKind, Url,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::actions::{EXPLAIN, FIX_ALL, REWRITE_EXACT, REWRITE_NATURAL, actions};
use super::buffers::{Buffer, Buffers};
use super::client::{Client, notification, shown_message};
use super::diagnostics::{diagnostic, of_closed, published, reported};
use super::positions::{Columns, Positions};
use crate::project::{Flags, code_named};

/// The files that are not open are checked once typing has paused for so long.
const PAUSE: Duration = Duration::from_millis(300);

type Refusal = (ErrorCode, String);

/// Whose diagnostics are out of date.
#[derive(Clone, Copy, Default)]
enum Stale {
    #[default]
    Nothing,
    ClosedFiles,
    All,
}

#[derive(Default)]
pub(super) struct Session {
    buffers: Buffers,
    client: Client,
    is_initialized: bool,
    stale: Stale,
    /// The files that are not open and have diagnostics.
    closed: BTreeMap<PathBuf, Url>,
    /// What the user has been told, and need not hear at each keystroke.
    troubles: BTreeSet<String>,
    /// What the message that is being handled has led to.
    outbox: Vec<Value>,
    pub is_shut_down: bool,
    pub has_left: bool,
}

fn parse<T: DeserializeOwned>(params: Value) -> Result<T, Refusal> {
    serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn refusal(id: &Value, (code, message): Refusal) -> Value {
    json!({"id": id, "error": {"code": code as i32, "message": message}})
}

impl Session {
    /// What is to be sent after `message`.
    pub fn handle(&mut self, message: Result<Message, String>) -> Vec<Value> {
        match message {
            Err(why) => self.outbox.push(refusal(&Value::Null, (ErrorCode::ParseError, why))),
            Ok(Message::Request(request)) => {
                let id = json!(request.id);
                let answer = self.answer(request);
                self.outbox
                    .push(answer.map_or_else(|why| refusal(&id, why), |result| json!({"id": id, "result": result})));
            }
            Ok(Message::Notification(notice)) => self.take_note(notice).unwrap_or_else(|(_, why)| {
                self.outbox
                    .push(notification("window/logMessage", &json!({"type": MessageType::ERROR, "message": why})));
            }),
            Ok(Message::Response(_)) => {}
        }
        std::mem::take(&mut self.outbox)
    }

    fn answer(&mut self, Request { method, params, .. }: Request) -> Result<Value, Refusal> {
        match &*method {
            "initialize" => Ok(self.initialize(&params)),
            _ if !self.is_initialized => Err((ErrorCode::ServerNotInitialized, "`initialize` must come first".into())),
            _ if self.is_shut_down => Err((ErrorCode::InvalidRequest, "the server is shut down".into())),
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            "textDocument/hover" => Ok(self.hover(&parse(params)?).unwrap_or_default()),
            "textDocument/codeAction" => {
                Ok(json!(actions(&self.buffers, &parse(params)?, self.client).unwrap_or_default()))
            }
            "workspace/executeCommand" => self.explain(&parse(params)?),
            _ => Err((ErrorCode::MethodNotFound, format!("texcalc has no method `{method}`"))),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        (self.is_initialized, self.client) = (true, Client::new(params));
        let kinds =
            [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, FIX_ALL, REWRITE_EXACT, REWRITE_NATURAL];
        json!({
            "serverInfo": {"name": "texcalc", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": if self.client.columns == Columns::Utf8 { "utf-8" } else { "utf-16" },
                "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true},
                "hoverProvider": true,
                "codeActionProvider": {"codeActionKinds": kinds},
                "executeCommandProvider": {"commands": [EXPLAIN]},
            },
        })
    }

    fn explain(&mut self, params: &ExecuteCommandParams) -> Result<Value, Refusal> {
        let name = params.arguments.first().and_then(Value::as_str).filter(|_| params.command == EXPLAIN);
        let code = code_named(name.unwrap_or_default()).map_err(|why| (ErrorCode::InvalidParams, why))?;
        self.outbox
            .push(shown_message(MessageType::INFO, &format!("{}: {}. {}", code.name, code.summary, code.explanation)));
        Ok(Value::Null)
    }

    fn take_note(&mut self, Notification { method, params }: Notification) -> Result<(), Refusal> {
        match &*method {
            "exit" => self.has_left = true,
            _ if !self.is_initialized => return Ok(()),
            "initialized" => self.outbox.extend(self.client.request_to_watch()),
            "textDocument/didOpen" => {
                let opened = parse::<DidOpenTextDocumentParams>(params)?.text_document;
                let buffer = Buffer::new(&opened.uri, &opened.language_id, opened.version, opened.text);
                // The editor may spell the file's address otherwise than we did.
                let ours = self.closed.remove(&buffer.path()).filter(|uri| *uri != opened.uri);
                self.outbox.extend(ours.map(|uri| published(&uri, None, Vec::new())));
                self.buffers.0.insert(opened.uri, buffer);
            }
            "textDocument/didChange" => self.change(parse(params)?),
            "textDocument/didClose" => {
                let uri = parse::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.buffers.0.remove(&uri);
                self.outbox.push(published(&uri, None, Vec::new()));
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            _ => return Ok(()),
        }
        self.stale = Stale::All;
        Ok(())
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(buffer) = self.buffers.0.get_mut(&params.text_document.uri) else { return };
        for change in params.content_changes {
            let positions = Positions::new(&buffer.text, self.client.columns);
            let (start, end) = change
                .range
                .map_or((0, buffer.text.len()), |range| (positions.offset(range.start), positions.offset(range.end)));
            buffer.text.replace_range(start..end.max(start), &change.text);
        }
        buffer.version = params.text_document.version;
    }

    fn hover(&self, params: &HoverParams) -> Option<Value> {
        let at = &params.text_document_position_params;
        let positions = Positions::new(&self.buffers.0.get(&at.text_document.uri)?.text, self.client.columns);
        let worth = self
            .buffers
            .review_one(&at.text_document.uri, &Flags::default())?
            .worth_at(&crate::project::Workspace::new(&crate::disk::Disk), positions.offset(at.position))?;
        Some(json!({"contents": {"kind": "plaintext", "value": worth.text}, "range": positions.range(&worth.span)}))
    }

    /// How long no message must come before [`Self::check`] has its turn.
    pub fn wait_before_checking(&self) -> Duration {
        match self.stale {
            Stale::All if !self.is_shut_down => Duration::ZERO,
            Stale::ClosedFiles if !self.is_shut_down => PAUSE,
            _ => Duration::MAX,
        }
    }

    /// The diagnostics that are out of date: first those of the open files, and at the next call the others.
    pub fn check(&mut self) -> Vec<Value> {
        match std::mem::take(&mut self.stale) {
            Stale::All => {
                self.stale = Stale::ClosedFiles;
                self.check_open_files()
            }
            Stale::ClosedFiles => self.check_closed_files(),
            Stale::Nothing => Vec::new(),
        }
    }

    fn check_closed_files(&mut self) -> Vec<Value> {
        let (mut mended, mut messages) = (std::mem::take(&mut self.closed), Vec::new());
        for file in self.buffers.review_closed() {
            let (path, diagnostics) = (&file.target.file.path, of_closed(&file, self.client.columns));
            if let Some(uri) = Url::from_file_path(path).ok().filter(|_| !diagnostics.is_empty()) {
                mended.remove(path);
                messages.push(published(&uri, None, diagnostics));
                self.closed.insert(path.clone(), uri);
            }
        }
        messages.extend(mended.values().map(|uri| published(uri, None, Vec::new())));
        messages
    }

    /// All are checked, since a preamble bears on all its chapters.
    fn check_open_files(&mut self) -> Vec<Value> {
        let outcome = self.buffers.review_all();
        let troubles = BTreeSet::from_iter(outcome.troubles);
        let tell = |trouble: &String| shown_message(MessageType::WARNING, trouble);
        let mut messages: Vec<_> = troubles.difference(&self.troubles).map(tell).collect();
        for (uri, buffer) in &self.buffers.0 {
            let positions = Positions::new(&buffer.text, self.client.columns);
            let own = outcome.files.iter().filter(|(other, _)| *other == uri).flat_map(|(_, file)| reported(file));
            let diagnostics: Vec<_> = own.map(|finding| diagnostic(finding, &positions)).collect();
            messages.push(published(uri, Some(buffer.version), diagnostics));
        }
        self.troubles = troubles;
        messages
    }
}
