//! What packages and classes load, declare and need.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::rows;
use crate::syntax::{line_end, line_start};

/// A package that another file brings in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Load {
    pub name: &'static str,
    /// Whether it does so whatever the options, and in every version.
    pub certain: bool,
}

const PACKAGES: &str = include_str!("../../data/packages.tsv");

const DECLARED: &str = include_str!("../../data/declared.tsv");
/// What that table has, to size its index.
const BYTES_PER_NAME: usize = 32;

/// For each name, where its first row begins. Every run needs this, so the rows are not read any further.
static FIRST_ROWS: LazyLock<FxHashMap<&str, usize>> = LazyLock::new(|| {
    let mut first_rows = FxHashMap::default();
    first_rows.reserve(DECLARED.len() / BYTES_PER_NAME);
    for start in memchr::memchr_iter(b'\n', DECLARED.as_bytes()).map(|end| end + 1) {
        let row = &DECLARED[start..];
        if let Some(tab) = memchr::memchr(b'\t', row.as_bytes()).filter(|_| !row.starts_with('#')) {
            first_rows.entry(&row[..tab]).or_insert(start);
        }
    }
    first_rows
});

/// What the table says that `file` loads. Its rows are sorted, so nothing needs to be prepared.
fn row_of(file: &str) -> Option<&'static str> {
    let (table, key) = (PACKAGES.as_bytes(), [file.as_bytes(), b"\t"].concat());
    let (mut low, mut high) = (0, table.len());
    while low < high {
        let start = low + line_start(&table[low..], (high - low) / 2);
        // The heading comes first.
        if table[start] == b'#' || table[start..] < key[..] {
            low = table.len().min(line_end(table, start) + 1);
        } else {
            high = start;
        }
    }
    PACKAGES[low..].lines().next()?.strip_prefix(file)?.strip_prefix('\t')
}

/// Whether TeX Live has a package, a class or a generic macro file of this name.
pub(crate) fn is_distributed(file: &str) -> bool {
    row_of(file).is_some()
}

/// All that `file` (`name.sty` or `name.cls`) loads, in order. `None` if the table does not know the file.
pub(crate) fn loads(file: &str) -> Option<Arc<[Load]>> {
    static KNOWN: LazyLock<Mutex<FxHashMap<String, Arc<[Load]>>>> = LazyLock::new(Mutex::default);
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(loads) = known().get(file) {
        return Some(Arc::clone(loads));
    }
    let mut found = Vec::new();
    add_loads(row_of(file)?, true, &mut FxHashMap::default(), &mut found);
    Some(Arc::clone(known().entry(file.into()).or_insert(found.into())))
}

/// Adds the files of `row`, and what they load. A file that may have been loaded comes again when it surely is.
fn add_loads(row: &'static str, certain: bool, seen: &mut FxHashMap<&'static str, bool>, found: &mut Vec<Load>) {
    for entry in row.split(' ').filter(|entry| *entry != "-") {
        let (file, certain) = (entry.trim_end_matches('?'), certain && !entry.ends_with('?'));
        if seen.get(file).is_none_or(|&was_certain| certain && !was_certain) {
            seen.insert(file, certain);
            found.push(Load { name: file.trim_end_matches(".cls"), certain });
            let full_name = if file.contains('.') { file.to_owned() } else { format!("{file}.sty") };
            if let Some(row) = row_of(&full_name) {
                add_loads(row, certain, seen, found);
            }
        }
    }
}

/// The packages and classes that declare `name`, a register with its backslash or a counter. Each comes with the
/// register's type, `counter`, or `other`.
pub(crate) fn declarers_of(name: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let from_first = rows(FIRST_ROWS.get(name).map_or("", |&start| &DECLARED[start..]));
    let own = from_first.take_while(move |[own, _, _]| *own == name);
    own.flat_map(|[_, kind, files]| files.split(' ').map(move |file| (file.trim_end_matches(".cls"), kind)))
}

/// Every name that [`declarers_of`] knows.
pub(crate) fn declared_names() -> impl Iterator<Item = &'static str> {
    FIRST_ROWS.keys().copied()
}

/// The packages that need a certain engine, each with its program. The first that a document loads decides.
pub(crate) fn engines() -> impl Iterator<Item = (&'static str, &'static str)> {
    rows(include_str!("../../data/engines.tsv")).map(|[package, engine]| (package, engine))
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_declaration_is_found() {
        for [name, kind, files] in super::rows(super::DECLARED) {
            let last = files.rsplit(' ').next().unwrap().trim_end_matches(".cls");
            assert!(super::declarers_of(name).any(|found| found == (last, kind)), "{name}");
        }
    }

    #[test]
    fn every_row_is_found_and_no_other() {
        for [file, loaded] in super::rows(super::PACKAGES) {
            assert_eq!(super::row_of(file).map(|row| row.trim_start_matches('-')), Some(loaded), "{file}");
            assert_eq!(super::row_of(&format!("{file}!")), None);
        }
    }
}
