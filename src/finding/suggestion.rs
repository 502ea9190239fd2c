//! "Did you mean …?"

/// A slip changes one letter, or one in this many of a longer word.
const LETTERS_PER_SLIP: usize = 4;

/// The one of `known` that `typed` is most likely a slip for, if any is near. Letter case does not count.
pub(crate) fn nearest<T: AsRef<str>>(typed: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    let typed = typed.to_lowercase();
    let allowed = (typed.len() / LETTERS_PER_SLIP).max(1);
    let distance = |name: T| (strsim::damerau_levenshtein(&typed, &name.as_ref().to_lowercase()), name);
    let similar_length = known.into_iter().filter(|name| name.as_ref().len().abs_diff(typed.len()) <= allowed);
    let near = similar_length.map(distance).filter(|(slips, _)| *slips <= allowed);
    near.min_by(|(a, first), (b, second)| (a, first.as_ref()).cmp(&(b, second.as_ref()))).map(|(_, name)| name)
}
