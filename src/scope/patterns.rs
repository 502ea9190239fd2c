//! The names of commands that are put together while TeX runs.

use rustc_hash::FxHashMap;

use super::Place;

/// What is fixed in such a name.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pattern<'a> {
    pub prefix: &'a [u8],
    pub suffix: &'a [u8],
    /// Whether the command is being defined.
    pub defines: bool,
    pub place: Place,
}

/// How many bytes at each end of a name are compared. To compare fewer only makes more names fit.
const COMPARED: usize = 100;

/// The first place for each suffix, and for whether it defines.
type Suffixes<'a> = FxHashMap<(&'a [u8], bool), Place>;

/// The patterns by prefix.
#[derive(Debug, Default)]
pub(super) struct Patterns<'a>(FxHashMap<&'a [u8], Suffixes<'a>>);

impl<'a> Patterns<'a> {
    pub fn new(patterns: &[Pattern<'a>]) -> Self {
        let mut index = Self::default();
        for &Pattern { prefix, suffix, defines, place } in patterns {
            let (prefix, suffix) =
                (&prefix[..prefix.len().min(COMPARED)], &suffix[suffix.len().saturating_sub(COMPARED)..]);
            let first = index.0.entry(prefix).or_default().entry((suffix, defines)).or_insert(place);
            *first = place.min(*first);
        }
        index
    }

    /// The patterns that `name` fits.
    pub fn fitting<'s>(&'s self, name: &'s [u8]) -> impl Iterator<Item = Pattern<'s>> {
        let by_prefix: &FxHashMap<&'s [u8], Suffixes<'s>> = &self.0;
        let splits = (0..=name.len().min(COMPARED)).map(|length| name.split_at(length));
        let known = splits.filter_map(|(prefix, rest)| Some((prefix, rest, by_prefix.get(prefix)?)));
        known.flat_map(|(prefix, rest, by_suffix)| {
            let suffixes = (rest.len().saturating_sub(COMPARED)..=rest.len()).map(|start| &rest[start..]);
            suffixes.flat_map(|suffix| [(suffix, false), (suffix, true)]).filter_map(move |(suffix, defines)| {
                Some(Pattern { prefix, suffix, defines, place: *by_suffix.get(&(suffix, defines))? })
            })
        })
    }
}
