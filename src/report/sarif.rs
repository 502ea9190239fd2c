//! SARIF 2.1.0.

use serde_json::{Value, json};

use super::record::{FixRecord, Record};
use crate::finding::Code;
use crate::project::codes;

pub(super) fn sarif(records: &[Record]) -> Value {
    let (rules, results): (Vec<_>, Vec<_>) = (codes().map(rule).collect(), records.iter().map(result).collect());
    let driver = json!({"name": "texcalc", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}],
    })
}

/// In SARIF's texts a single brace begins a placeholder.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}")})
}

fn rule(code: Code) -> Value {
    json!({
        "id": code.name,
        "shortDescription": message(code.summary),
        "fullDescription": message(code.explanation),
        "help": message(&format!("{}\n\nExample: {}", code.explanation, code.example)),
        "defaultConfiguration": {"level": code.severity.to_string()},
    })
}

fn result(record: &Record) -> Value {
    let region = json!({
        "startLine": record.line,
        "startColumn": record.column,
        "endLine": record.end_line,
        "endColumn": record.end_column,
    });
    let mut result = json!({
        "ruleId": record.code,
        "level": record.severity,
        "message": message(&record.message_with_hint("; ")),
        "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri(&record.path)}, "region": region}}],
    });
    if let Some(fix) = &record.fix {
        result["fixes"] = json!([change(&record.path, fix)]);
    }
    result
}

fn change(path: &str, fix: &FixRecord) -> Value {
    let region =
        json!({"startLine": fix.line, "startColumn": fix.column, "endLine": fix.end_line, "endColumn": fix.end_column});
    let replacement = json!({"deletedRegion": region, "insertedContent": {"text": fix.text}});
    json!({
        "description": message(if fix.safe { "the one possible meaning" } else { "the likely meaning" }),
        "artifactChanges": [{"artifactLocation": {"uri": uri(path)}, "replacements": [replacement]}],
    })
}

fn uri(path: &str) -> String {
    let encode = |byte: u8| {
        let is_plain = byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
        if is_plain { char::from(byte).to_string() } else { format!("%{byte:02X}") }
    };
    let (start, rest) = match path.as_bytes() {
        [drive, b':', rest @ ..] if drive.is_ascii_alphabetic() && rest.starts_with(b"/") => {
            (format!("file:///{}:", char::from(*drive)), rest)
        }
        on_server @ [b'/', b'/', ..] => ("file:".into(), on_server),
        absolute @ [b'/', ..] => ("file://".into(), absolute),
        relative => (String::new(), relative),
    };
    start + &rest.iter().copied().map(encode).collect::<String>()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_paths_of_every_system_become_uris() {
        let uris = ["my parts/a.tex", "/p/a.tex", "C:/p/a.tex", "//server/p/a.tex"].map(super::uri);
        assert_eq!(uris, ["my%20parts/a.tex", "file:///p/a.tex", "file:///C:/p/a.tex", "file://server/p/a.tex"]);
    }
}
