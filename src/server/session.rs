//! The state of the conversation with one editor, and the answer to each of its messages.

use std::collections::BTreeSet;

use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::{
    CodeActionKind, DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, HoverParams,
    MessageType, TextDocumentSyncKind,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::actions::{FIX_ALL, REWRITE_EXACT, REWRITE_NATURAL, actions};
use super::buffers::{Buffer, Buffers};
use super::diagnostics::{diagnostic, reported};
use super::positions::{Columns, Positions};
use crate::project::Flags;

type Refusal = (ErrorCode, String);

#[derive(Default)]
pub(super) struct Session {
    buffers: Buffers,
    columns: Columns,
    is_initialized: bool,
    /// Whether something has changed since diagnostics were last sent.
    is_stale: bool,
    /// What the user has been told, and need not hear at each keystroke.
    troubles: BTreeSet<String>,
    pub is_shut_down: bool,
    pub has_left: bool,
}

fn parse<T: DeserializeOwned>(params: Value) -> Result<T, Refusal> {
    serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn notification(method: &str, params: &Value) -> Value {
    json!({"method": method, "params": params})
}

fn refusal(id: &Value, (code, message): Refusal) -> Value {
    json!({"id": id, "error": {"code": code as i32, "message": message}})
}

impl Session {
    /// The reply to `message`, if it has one.
    pub fn handle(&mut self, message: Result<Message, String>) -> Option<Value> {
        match message {
            Err(why) => Some(refusal(&Value::Null, (ErrorCode::ParseError, why))),
            Ok(Message::Request(request)) => {
                let id = json!(request.id);
                Some(
                    self.answer(request)
                        .map_or_else(|why| refusal(&id, why), |result| json!({"id": id, "result": result})),
                )
            }
            Ok(Message::Notification(notice)) => self.take_note(notice).unwrap_or_else(|(_, why)| {
                Some(notification("window/logMessage", &json!({"type": MessageType::ERROR, "message": why})))
            }),
            Ok(Message::Response(_)) => None,
        }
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
                Ok(json!(actions(&self.buffers, &parse(params)?, self.columns).unwrap_or_default()))
            }
            _ => Err((ErrorCode::MethodNotFound, format!("texcalc has no method `{method}`"))),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let offered = params.pointer("/capabilities/general/positionEncodings").and_then(Value::as_array);
        let has_utf8 = offered.is_some_and(|encodings| encodings.contains(&json!("utf-8")));
        (self.is_initialized, self.columns) = (true, if has_utf8 { Columns::Utf8 } else { Columns::Utf16 });
        let kinds =
            [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, FIX_ALL, REWRITE_EXACT, REWRITE_NATURAL];
        json!({
            "serverInfo": {"name": "texcalc", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": if has_utf8 { "utf-8" } else { "utf-16" },
                "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true},
                "hoverProvider": true,
                "codeActionProvider": {"codeActionKinds": kinds},
            },
        })
    }

    fn take_note(&mut self, Notification { method, params }: Notification) -> Result<Option<Value>, Refusal> {
        let mut reply = None;
        match &*method {
            "exit" => self.has_left = true,
            "textDocument/didOpen" => {
                let opened = parse::<DidOpenTextDocumentParams>(params)?.text_document;
                let buffer = Buffer::new(&opened.uri, &opened.language_id, opened.version, opened.text);
                self.buffers.0.insert(opened.uri, buffer);
            }
            "textDocument/didChange" => self.change(parse(params)?),
            "textDocument/didClose" => {
                let uri = parse::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.buffers.0.remove(&uri);
                reply = Some(notification("textDocument/publishDiagnostics", &json!({"uri": uri, "diagnostics": []})));
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            _ => return Ok(None),
        }
        self.is_stale = true;
        Ok(reply)
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(buffer) = self.buffers.0.get_mut(&params.text_document.uri) else { return };
        for change in params.content_changes {
            let positions = Positions::new(&buffer.text, self.columns);
            let (start, end) = change
                .range
                .map_or((0, buffer.text.len()), |range| (positions.offset(range.start), positions.offset(range.end)));
            buffer.text.replace_range(start..end.max(start), &change.text);
        }
        buffer.version = params.text_document.version;
    }

    fn hover(&self, params: &HoverParams) -> Option<Value> {
        let at = &params.text_document_position_params;
        let positions = Positions::new(&self.buffers.0.get(&at.text_document.uri)?.text, self.columns);
        let worth = self
            .buffers
            .review_one(&at.text_document.uri, &Flags::default())?
            .worth_at(&crate::project::Workspace::new(&crate::disk::Disk), positions.offset(at.position))?;
        Some(json!({"contents": {"kind": "plaintext", "value": worth.text}, "range": positions.range(&worth.span)}))
    }

    /// The diagnostics of every buffer, if anything has changed: a preamble bears on all its chapters.
    pub fn publish(&mut self) -> Vec<Value> {
        if !std::mem::take(&mut self.is_stale) || self.is_shut_down {
            return Vec::new();
        }
        let outcome = self.buffers.review_all();
        let troubles = BTreeSet::from_iter(outcome.troubles);
        let tell = |trouble: &String| {
            notification("window/showMessage", &json!({"type": MessageType::WARNING, "message": trouble}))
        };
        let mut messages: Vec<_> = troubles.difference(&self.troubles).map(tell).collect();
        for (uri, buffer) in &self.buffers.0 {
            let positions = Positions::new(&buffer.text, self.columns);
            let own = outcome.files.iter().filter(|(other, _)| *other == uri).flat_map(|(_, file)| reported(file));
            let diagnostics: Vec<_> = own.map(|finding| diagnostic(finding, &positions)).collect();
            let params = json!({"uri": uri, "version": buffer.version, "diagnostics": diagnostics});
            messages.push(notification("textDocument/publishDiagnostics", &params));
        }
        self.troubles = troubles;
        messages
    }
}
