//! What packages and classes load.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// A package that another file brings in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Load {
    pub name: &'static str,
    /// Whether it does so whatever the options.
    pub certain: bool,
}

const TABLE: &str = include_str!("../../data/packages.tsv");

/// Where the rows for each first letter begin and end; a lookup reads only those.
static SECTIONS: LazyLock<FxHashMap<u8, &'static str>> = LazyLock::new(|| {
    let mut starts: Vec<(u8, usize)> = Vec::new();
    for at in memchr::memchr_iter(b'\n', TABLE.as_bytes()) {
        let first = TABLE.as_bytes().get(at + 1).copied().unwrap_or(0);
        if starts.last().is_none_or(|&(letter, _)| letter != first) {
            starts.push((first, at));
        }
    }
    starts.windows(2).map(|pair| (pair[0].0, &TABLE[pair[0].1..=pair[1].1])).collect()
});

/// What `file` (`name.sty` or `name.cls`) loads, in order, of the packages that the other tables speak of.
/// `None` if the table does not know the file.
pub(crate) fn loads(file: &str) -> Option<impl Iterator<Item = Load> + use<>> {
    let (section, key) = (*SECTIONS.get(file.as_bytes().first()?)?, format!("\n{file}\t"));
    let start = memchr::memmem::find(section.as_bytes(), key.as_bytes())? + key.len();
    let names = section[start..].lines().next()?.split(' ').filter(|name| *name != "-");
    Some(names.map(|name| Load { name: name.trim_end_matches('?'), certain: !name.ends_with('?') }))
}
