//! The library's interface. All that is public here is kept in every later release.

mod error;
mod evaluate;
mod options;
mod project;
mod results;

pub use error::Error;
pub use evaluate::{Bindings, Evaluation, Value, ValueType, evaluate};
pub use options::Options;
pub use project::{Project, ProjectFile};
pub use results::{Diagnostic, Edit, Fix, Hover, Rewrite};

use crate::project::{InMemory, OptionsFinder, Reviewed, Target, Workspace, review};

/// Rewrites every site of `source` that can be proved safe.
///
/// ```
/// let result = texcalc::rewrite(br"\hspace{2cm+3mm}\hspace{\widthof{x}}", &texcalc::Options::default())?;
/// assert_eq!(result.edits[0].span, 8..15);
/// assert_eq!(result.edits[0].replacement, b"65.44131pt");
/// assert_eq!(result.diagnostics[1].code, "measures-box");
/// # Ok::<(), texcalc::Error>(())
/// ```
///
/// # Errors
/// If `source` is not text, or is too large.
pub fn rewrite(source: &[u8], options: &Options) -> Result<Rewrite, Error> {
    Ok(Rewrite::of(&review_alone(source, options, false)?))
}

/// Reports the errors in `source`, what is suspect, and what [`rewrite`] would do with each site.
///
/// ```
/// let diagnostics = texcalc::check(br"\hspace{2*\textwidth}", &texcalc::Options::default())?;
/// assert_eq!((diagnostics[0].code, diagnostics[0].column), ("missing-unit", 9));
/// assert_eq!(diagnostics[0].hint.as_deref(), Some(r"write `2\textwidth`"));
/// # Ok::<(), texcalc::Error>(())
/// ```
///
/// # Errors
/// If `source` is not text, or is too large.
pub fn check(source: &[u8], options: &Options) -> Result<Vec<Diagnostic>, Error> {
    Ok(results::checked(&review_alone(source, options, true)?))
}

/// Reviews `source` as the only file of a project.
fn review_alone(source: &[u8], options: &Options, warn: bool) -> Result<Reviewed, Error> {
    let link = InMemory::root().join(if options.package { "source.sty" } else { "source" });
    let files = InMemory([(link.clone(), source.to_vec())].into());
    let workspace = Workspace::new(&files);
    let file = workspace.load(&link).map_err(|why| Error::new(format!("the source cannot be read: {why}")))?;
    let options = OptionsFinder::new(&files, options.flags(warn)).of_file(&link).map_err(Error::new)?;
    let target = Target { shown: link.clone(), link, is_named: true, file, options };
    review(&workspace, vec![target], &|_| ()).pop().ok_or_else(|| Error::new("the source was not reviewed".into()))
}
