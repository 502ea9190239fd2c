//! What packages and classes load and need.

use std::cmp::Ordering;

use super::rows;
use crate::syntax::line_start;

/// A package that another file brings in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Load {
    pub name: &'static str,
    /// Whether it does so whatever the options.
    pub certain: bool,
}

const TABLE: &str = include_str!("../../data/packages.tsv");

/// The row of `file`, after its first column. The rows are sorted, so nothing needs to be prepared.
fn row(file: &str) -> Option<&'static str> {
    let mut rows = TABLE;
    while !rows.is_empty() {
        let start = line_start(rows.as_bytes(), rows.len() / 2);
        let line = rows[start..].lines().next().unwrap_or_default();
        // The heading comes first.
        let (name, rest) = line.split_once('\t').filter(|_| !line.starts_with('#')).unwrap_or_default();
        rows = match name.cmp(file) {
            Ordering::Equal => return Some(rest),
            Ordering::Less => rows.get(start + line.len() + 1..)?,
            Ordering::Greater => &rows[..start],
        };
    }
    None
}

/// What `file` (`name.sty` or `name.cls`) loads, in order, of the packages that the other tables speak of.
/// `None` if the table does not know the file.
pub(crate) fn loads(file: &str) -> Option<impl Iterator<Item = Load> + use<>> {
    let names = row(file)?.split(' ').filter(|name| *name != "-");
    Some(names.map(|name| Load { name: name.trim_end_matches('?'), certain: !name.ends_with('?') }))
}

/// The packages that need a certain engine, each with its program. The first that a document loads decides.
pub(crate) fn engines() -> impl Iterator<Item = (&'static str, &'static str)> {
    rows(include_str!("../../data/engines.tsv")).map(|[package, engine]| (package, engine))
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_row_is_found_and_no_other() {
        for (file, rest) in
            super::TABLE.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once('\t'))
        {
            assert_eq!(super::row(file), Some(rest));
            assert_eq!(super::row(&format!("{file}x")), None);
        }
    }
}
