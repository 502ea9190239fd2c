//! The ways in which findings are written.

use std::fmt::Write as _;

use serde::Serialize;

use super::Screen;
use super::record::{Record, records};
use super::sarif::sarif;
use super::snippet::snippet;
use super::text::{escape, harmless_json};
use crate::finding::Finding;
use crate::project::{Format, Reviewed};

/// All the findings of `files`, with a line end after the last.
pub(crate) fn findings_as(format: Format, files: &[Reviewed], screen: Screen) -> String {
    let all = files.iter().flat_map(|file| records(file, |_| true).into_iter().map(move |found| (file, found)));
    let bare = |(_, (_, record))| record;
    match format {
        Format::Text => {
            let with_source = |(file, (finding, record)): (&Reviewed, (&Finding, Record))| {
                let position = (record.line, record.column);
                snippet(&record.path, file.text(), finding, finding.severity(), position, screen.colour) + "\n\n"
            };
            all.map(with_source).collect()
        }
        Format::Concise => all.map(|(_, (_, record))| concise_line(&record) + "\n").collect(),
        Format::Github => all.map(|(_, (_, record))| github(&record) + "\n").collect(),
        Format::Json => json(&all.map(bare).collect::<Vec<_>>()),
        Format::Sarif => json(&sarif(&all.map(bare).collect::<Vec<_>>())),
    }
}

/// A line for each finding of `file` that is `wanted`.
pub(crate) fn concise(file: &Reviewed, wanted: impl Fn(&Finding) -> bool) -> Vec<String> {
    records(file, wanted).iter().map(|(_, record)| concise_line(record)).collect()
}

fn concise_line(record: &Record) -> String {
    let Record { path, line, column, severity, code, .. } = record;
    escape(&format!("{path}:{line}:{column}: {severity}[{code}]: {}", record.message_with_hint("; ")))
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
    // The log shows only the message, and the page only the first ten annotations of a kind.
    let message = format!("{}:{line}:{column}: {}", record.path, record.message_with_hint("\n"));
    format!("{command},title=texcalc ({code})::{}", data(&message))
}

pub(crate) fn json(value: &impl Serialize) -> String {
    harmless_json(&serde_json::to_string_pretty(value).unwrap_or_default()) + "\n"
}
