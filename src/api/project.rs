//! A whole project in memory.

use std::path::{Component, Path, PathBuf};

use super::results::checked;
use super::{Diagnostic, Error, Hover, Options, Rewrite};
use crate::finding::Safety;
use crate::project::{
    FixChoice, InMemory, OptionsFinder, ReadError, Reviewed, Target, Workspace, fix, has_extension,
    is_wanted_in_folder, review,
};
use crate::scope::PACKAGE_PARTS;
use crate::syntax::{Encoding, Unreadable};

/// Some files that may include one another, with any `texcalc.toml` among them. The results are those of the command
/// line on a repository with these files.
///
/// ```
/// let mut project = texcalc::Project::new();
/// project.add("main.tex", r"\documentclass{article}\newlength{\gap}\input{parts/one}");
/// project.add("parts/one.tex", r"\hspace{\gap*2}");
/// let files = project.rewrite(&texcalc::Options::default())?;
/// assert_eq!(files[1].path.to_str(), Some("parts/one.tex"));
/// assert_eq!(files[1].result.clone()?.output, br"\hspace{2\gap}");
/// # Ok::<(), texcalc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Project {
    files: InMemory,
}

/// The result for one file of a [`Project`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProjectFile<T> {
    /// From the project's root.
    pub path: PathBuf,
    /// An error if the file cannot be read as text. The other files are still done.
    pub result: Result<T, Error>,
}

impl Project {
    /// A project without files.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or replaces the one at `path`. The path begins at the project's root, and cannot leave it.
    pub fn add(&mut self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> &mut Self {
        self.files.0.insert(absolute(path.as_ref()), content.into());
        self
    }

    /// Rewrites each `.tex` and `.ltx` file, and with [`Options::with_packages`] each package. The files are sorted.
    ///
    /// # Errors
    /// If a `texcalc.toml` is wrong.
    pub fn rewrite(&self, options: &Options) -> Result<Vec<ProjectFile<Rewrite>>, Error> {
        self.review(options, false, Rewrite::of)
    }

    /// Checks the same files.
    ///
    /// # Errors
    /// If a `texcalc.toml` is wrong.
    pub fn check(&self, options: &Options) -> Result<Vec<ProjectFile<Vec<Diagnostic>>>, Error> {
        self.review(options, true, checked)
    }

    /// Makes the repairs of `check --fix` in the same files, and with `likely` those of `--unsafe-fixes` too. The
    /// result for each file is its new content.
    ///
    /// # Errors
    /// If a `texcalc.toml` is wrong.
    pub fn fix(&self, options: &Options, likely: bool) -> Result<Vec<ProjectFile<Vec<u8>>>, Error> {
        let workspace = Workspace::new(&self.files);
        let (targets, unreadable) = self.targets(&workspace, options, true)?;
        let choice = FixChoice { boldest: if likely { Safety::Likely } else { Safety::Safe }, ignored: &[] };
        let fixed = fix(&self.files, review(&workspace, targets, &|_| ()), choice);
        Ok(sorted(&fixed.after, unreadable, |file| file.target.file.stored(file.text())))
    }

    /// What the length or counter at the byte `offset` of a UTF-8 file is worth, if one stands there.
    #[must_use]
    pub fn hover(&self, path: impl AsRef<Path>, offset: usize) -> Option<Hover> {
        let workspace = Workspace::new(&self.files);
        let (mut targets, _) = self.targets(&workspace, &Options::default(), false).ok()?;
        targets.retain(|target| target.link == absolute(path.as_ref()) && target.file.encoding == Encoding::Bytes);
        let worth = review(&workspace, targets, &|_| ()).first()?.worth_at(&workspace, offset)?;
        Some(Hover { span: worth.span, text: worth.text })
    }

    fn review<T>(
        &self,
        options: &Options,
        warn: bool,
        result: fn(&Reviewed) -> T,
    ) -> Result<Vec<ProjectFile<T>>, Error> {
        let workspace = Workspace::new(&self.files);
        let (targets, unreadable) = self.targets(&workspace, options, warn)?;
        Ok(sorted(&review(&workspace, targets, &|_| ()), unreadable, result))
    }

    /// The files that the command line would take from the project's folder, and those that cannot be read.
    fn targets(
        &self,
        workspace: &Workspace,
        options: &Options,
        warn: bool,
    ) -> Result<(Vec<Target>, Unreadables), Error> {
        let mut finder = OptionsFinder::new(&self.files, options.flags(warn));
        let (mut targets, mut unreadable) = (Vec::new(), Vec::new());
        for link in self.files.0.keys().filter(|path| !is_hidden(path)) {
            let options = finder.of_file(link).map_err(Error::new)?;
            let shown = link.strip_prefix(InMemory::root()).unwrap_or(link).to_owned();
            match is_wanted_in_folder(link, &options).then(|| workspace.load(link)) {
                Some(Ok(file)) => targets.push(Target { shown, link: link.clone(), is_named: false, file, options }),
                None => {}
                // Many programs have `.cfg` and `.def` files.
                Some(Err(ReadError::Content(Unreadable::Binary))) if has_extension(link, PACKAGE_PARTS) => {}
                Some(Err(why)) => unreadable.push((shown, Error::new(format!("the file cannot be read: {why}")))),
            }
        }
        Ok((targets, unreadable))
    }
}

type Unreadables = Vec<(PathBuf, Error)>;

fn sorted<T>(reviewed: &[Reviewed], unreadable: Unreadables, result: fn(&Reviewed) -> T) -> Vec<ProjectFile<T>> {
    let done = reviewed.iter().map(|file| ProjectFile { path: file.target.shown.clone(), result: Ok(result(file)) });
    let mut files: Vec<_> =
        done.chain(unreadable.into_iter().map(|(path, error)| ProjectFile { path, result: Err(error) })).collect();
    files.sort_by(|a, b| a.path.cmp(&b.path));
    files
}

fn is_hidden(path: &Path) -> bool {
    path.iter().any(|part| part.as_encoded_bytes().starts_with(b"."))
}

fn absolute(path: &Path) -> PathBuf {
    let mut absolute = InMemory::root().to_owned();
    for part in path.components() {
        match part {
            Component::Normal(name) => absolute.push(name),
            Component::ParentDir => drop(absolute.pop()),
            Component::CurDir | Component::RootDir | Component::Prefix(_) => {}
        }
    }
    absolute
}
