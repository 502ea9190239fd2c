//! The ways in which diagnostics are printed.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::json;

use super::args::Format;
use super::pipeline::Processed;
use super::snippet::snippet;
use super::terminal::{Output, escape, name};
use crate::api::{Diagnostic, diagnostics};
use crate::rewrite::{Code, Finding};
use crate::syntax::{Locator, readable};

/// One diagnostic in `--format json`.
#[derive(Serialize)]
struct Record {
    path: String,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    severity: String,
    code: &'static str,
    message: String,
    hint: Option<String>,
    /// What the text becomes, where that is the only edit.
    replacement: Option<String>,
}

pub(super) fn write(files: &[Processed], format: Format, out: &mut Output) -> io::Result<()> {
    let mut records = Vec::new();
    for Processed { target, file, report, .. } in files {
        let text = &file.source.text;
        let mut ends = Locator::new(text, file.encoding);
        for (finding, found) in report.findings.iter().zip(diagnostics(text, file.encoding, report.findings.iter())) {
            match format {
                Format::Text => {
                    let position = (found.line, found.column);
                    let shown = snippet(&name(&target.shown), text, finding, found.severity, position, out.colour);
                    writeln!(out, "{shown}\n")?;
                }
                Format::Concise => writeln!(out, "{}", concise(&target.shown, &found))?,
                Format::Github => writeln!(out, "{}", github(&record(&target.shown, finding, found, &mut ends)))?,
                Format::Json | Format::Sarif => records.push(record(&target.shown, finding, found, &mut ends)),
            }
        }
    }
    match format {
        Format::Json => json(&records, out),
        Format::Sarif => json(&sarif(&records), out),
        _ => Ok(()),
    }
}

pub(super) fn concise(path: &Path, found: &Diagnostic) -> String {
    let hint = found.hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default();
    escape(&format!(
        "{}:{}:{}: {}[{}]: {}{hint}",
        name(path),
        found.line,
        found.column,
        found.severity,
        found.code,
        found.message
    ))
}

fn record(path: &Path, finding: &Finding, found: Diagnostic, ends: &mut Locator) -> Record {
    let (end_line, end_column) = ends.locate(finding.span.end);
    let replacement =
        if let [edit] = &finding.edits[..] { (edit.span == finding.span).then(|| readable(&edit.text)) } else { None };
    let Diagnostic { code, severity, line, column, message, hint, .. } = found;
    Record {
        path: name(path),
        line,
        column,
        end_line,
        end_column,
        severity: severity.to_string(),
        code,
        message,
        hint,
        replacement,
    }
}

fn github(record: &Record) -> String {
    let data = |text: &str| escape(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"));
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let Record { line, column, end_line, end_column, code, .. } = record;
    let mut command = format!(
        "::{} file={},line={line},endLine={end_line}",
        record.severity.replace("note", "notice"),
        property(&record.path)
    );
    if line == end_line {
        let _ = write!(command, ",col={column},endColumn={end_column}");
    }
    let hint = record.hint.as_ref().map(|hint| format!("\n{hint}")).unwrap_or_default();
    format!("{command},title=texcalc ({code})::{}", data(&format!("{}{hint}", record.message)))
}

fn sarif(records: &[Record]) -> serde_json::Value {
    let rule = |code: &Code| {
        let entry = code.entry();
        json!({
            "id": entry.name,
            "shortDescription": {"text": entry.summary},
            "fullDescription": {"text": entry.explanation},
            "defaultConfiguration": {"level": entry.severity.to_string()},
        })
    };
    let result = |record: &Record| {
        let encode = |byte: u8| {
            if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
                char::from(byte).to_string()
            } else {
                format!("%{byte:02X}")
            }
        };
        let uri = format!(
            "{}{}",
            if record.path.starts_with('/') { "file://" } else { "" },
            record.path.bytes().map(encode).collect::<String>()
        );
        let region = json!({
            "startLine": record.line,
            "startColumn": record.column,
            "endLine": record.end_line,
            "endColumn": record.end_column,
        });
        let hint = record.hint.as_ref().map(|hint| format!("; {hint}")).unwrap_or_default();
        json!({
            "ruleId": record.code,
            "level": record.severity,
            "message": {"text": format!("{}{hint}", record.message)},
            "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}],
        })
    };
    let (rules, results): (Vec<_>, Vec<_>) =
        (Code::ALL.iter().map(rule).collect(), records.iter().map(result).collect());
    let driver = json!({"name": "texcalc", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}],
    })
}

pub(super) fn json(value: &impl Serialize, out: &mut Output) -> io::Result<()> {
    writeln!(out, "{}", harmless_json(&serde_json::to_string_pretty(value)?))
}

/// Escapes what JSON allows in a string, and a terminal or a CI log would act on.
pub(super) fn harmless_json(json: &str) -> String {
    let mut harmless = String::with_capacity(json.len());
    for character in json.replace("##[", "##\\u005b").chars() {
        match character {
            '\u{7F}'..='\u{9F}' => drop(write!(harmless, "\\u{:04x}", u32::from(character))),
            _ => harmless.push(character),
        }
    }
    harmless
}
