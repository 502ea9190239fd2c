//! What the editor has said that it can do, and the messages that it gets unasked.

use lsp_types::MessageType;
use serde_json::{Value, json};

use super::positions::Columns;
use crate::scope::{DOCUMENTS, OTHER_CODE, PACKAGE_PARTS, PACKAGES};

/// The other files that diagnostics depend on: pictures, and the configuration.
const PICTURES: &[&str] = &["png", "jpg", "jpeg", "pdf", "eps"];
const CONFIGURATION: &str = "**/{texcalc.toml,latexmkrc,.latexmkrc}";

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Client {
    pub columns: Columns,
    /// Whether an edit may name the version of the text that it is for.
    pub takes_versioned_edits: bool,
    can_watch_files: bool,
}

impl Client {
    /// `params` are those of `initialize`.
    pub fn new(params: &Value) -> Self {
        let offer = |path: &str| params["capabilities"].pointer(path).unwrap_or(&Value::Null);
        let has_utf8 = offer("/general/positionEncodings").as_array().is_some_and(|all| all.contains(&json!("utf-8")));
        Self {
            columns: if has_utf8 { Columns::Utf8 } else { Columns::Utf16 },
            takes_versioned_edits: offer("/workspace/workspaceEdit/documentChanges") == true,
            can_watch_files: offer("/workspace/didChangeWatchedFiles/dynamicRegistration") == true,
        }
    }

    /// Asks to be told when a file changes on the disk, if the editor can tell.
    pub fn request_to_watch(self) -> Option<Value> {
        let sources =
            format!("**/*.{{{}}}", [DOCUMENTS, PACKAGES, PACKAGE_PARTS, OTHER_CODE, PICTURES].concat().join(","));
        let registration = json!({
            "id": "files",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": {"watchers": [{"globPattern": sources}, {"globPattern": CONFIGURATION}]},
        });
        self.can_watch_files.then(
            || json!({"id": "watch", "method": "client/registerCapability", "params": {"registrations": [registration]}}),
        )
    }
}

pub(super) fn notification(method: &str, params: &Value) -> Value {
    json!({"method": method, "params": params})
}

pub(super) fn shown_message(kind: MessageType, text: &str) -> Value {
    notification("window/showMessage", &json!({"type": kind, "message": plain_text(text)}))
}

/// Our messages have source text between backticks, which an editor would show as they are.
pub(super) fn plain_text(message: &str) -> String {
    let (mut plain, mut rest) = (String::new(), message);
    while let Some((before, (source, after))) =
        rest.split_once('`').and_then(|(before, open)| Some((before, open.split_once('`')?)))
    {
        plain.extend([before, "“", source, "”"]);
        rest = after;
    }
    plain + rest
}
