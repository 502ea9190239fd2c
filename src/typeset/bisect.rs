//! Finds the changes at fault by halving.

/// Adds to `accepted` all of `changes` that `difference` finds nothing wrong with, beside those accepted before.
/// Returns the others, each with what it changes.
pub(super) fn accept_harmless<T: Clone>(
    accepted: &mut Vec<T>,
    changes: &[T],
    difference: &mut impl FnMut(&[T]) -> Result<Option<String>, String>,
) -> Result<Vec<(T, String)>, String> {
    if changes.is_empty() {
        return Ok(Vec::new());
    }
    match (changes, difference(&[accepted, changes].concat())?) {
        (_, None) => {
            accepted.extend_from_slice(changes);
            Ok(Vec::new())
        }
        ([change], Some(found)) => Ok(vec![(change.clone(), found)]),
        _ => {
            let (first, second) = changes.split_at(changes.len() / 2);
            let mut held = accept_harmless(accepted, first, difference)?;
            held.extend(accept_harmless(accepted, second, difference)?);
            Ok(held)
        }
    }
}
