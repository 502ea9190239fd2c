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

/// Whether the two differ, but for letter case, by at most one letter or one swap of neighbours.
pub(crate) fn is_one_slip(typed: &[u8], known: &[u8]) -> bool {
    if typed.len().abs_diff(known.len()) > 1 {
        return false;
    }
    let same = typed.iter().zip(known).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let (typed, known) = (&typed[same..], &known[same..]);
    let agree_after = |in_typed: usize, in_known: usize| {
        typed.get(in_typed..).zip(known.get(in_known..)).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
    };
    let is_swap = matches!((typed, known), ([a, b, ..], [c, d, ..]) if [*a, *b].eq_ignore_ascii_case(&[*d, *c]));
    typed.is_empty() || agree_after(1, 1) || agree_after(1, 0) || agree_after(0, 1) || (is_swap && agree_after(2, 2))
}

#[cfg(test)]
mod tests {
    proptest::proptest! {
        #[test]
        fn one_slip_is_an_edit_distance_of_one(typed in "[abA]{0,5}", known in "[abB]{0,5}") {
            let distance = strsim::damerau_levenshtein(&typed.to_lowercase(), &known.to_lowercase());
            assert_eq!(super::is_one_slip(typed.as_bytes(), known.as_bytes()), distance <= 1);
        }
    }
}
