//! The files that a run is asked to work on.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Failure;
use super::args::Common;
use super::file::{current_folder, has_extension, relative};
use super::options::{Options, Resolver};
use super::terminal::cannot_read;
use crate::scope::{DOCUMENTS, SOURCES};

#[derive(Debug)]
pub(super) struct Target {
    /// As the user would name it.
    pub shown: PathBuf,
    /// Absolute, with no links in it.
    pub path: PathBuf,
    /// The same, but for a link in the last place.
    pub link: PathBuf,
    /// The folder that it was found in, unless it was named outright.
    pub found_in: Option<Arc<Path>>,
    pub options: Arc<Options>,
}

#[derive(Debug, Default)]
pub(super) struct Targets {
    pub files: Vec<Target>,
    /// Why some paths could not be looked at.
    pub errors: Vec<String>,
    seen: FxHashSet<OsString>,
}

/// Whether the text comes from standard input.
pub(super) fn is_piped(args: &Common) -> Result<bool, Failure> {
    let piped = args.paths.iter().any(|path| path == Path::new("-"))
        || (args.paths.is_empty() && args.stdin_filename.is_some());
    match (piped, args.paths.len() > 1, args.stdin_filename.is_some()) {
        (true, true, _) => Err(Failure::Message("`-` cannot be combined with other paths".into())),
        (false, _, true) => {
            Err(Failure::Message("--stdin-filename names standard input, so the path must be `-`".into()))
        }
        _ => Ok(piped),
    }
}

/// `path` made absolute, with no links before its last part. That part need not exist.
fn located(path: &Path) -> PathBuf {
    let absolute = current_folder().join(path);
    let resolved = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    resolved().unwrap_or(absolute)
}

impl Targets {
    pub fn find(args: &Common, resolver: &mut Resolver) -> Result<Self, Failure> {
        let mut targets = Self::default();
        let here = [PathBuf::from(".")];
        for given in if args.paths.is_empty() { &here[..] } else { &args.paths } {
            match given.canonicalize() {
                Ok(path) if path.is_dir() => targets.walk(given, &path, resolver)?,
                Ok(path) => {
                    let link = if given.is_symlink() { located(given) } else { path.clone() };
                    let options = resolver.of(link.parent().unwrap_or(&link))?;
                    if !(options.force_exclude && options.excludes(&link)) {
                        targets.add(Target {
                            shown: given.strip_prefix(".").unwrap_or(given).to_owned(),
                            path,
                            link,
                            found_in: None,
                            options,
                        });
                    }
                }
                Err(error) => targets.errors.push(cannot_read(given, error)),
            }
        }
        Ok(targets)
    }

    /// The target that standard input stands for.
    pub fn piped(args: &Common, resolver: &mut Resolver) -> Result<Target, Failure> {
        let shown = args.stdin_filename.as_deref().map_or_else(|| "-".into(), relative);
        let link = located(&shown);
        let options = resolver.of(link.parent().unwrap_or(&link))?;
        Ok(Target { shown, path: link.canonicalize().unwrap_or_else(|_| link.clone()), link, found_in: None, options })
    }

    fn add(&mut self, target: Target) {
        if self.seen.insert(target.path.clone().into()) {
            self.files.push(target);
        }
    }

    fn walk(&mut self, given: &Path, folder: &Path, resolver: &mut Resolver) -> Result<(), Failure> {
        resolver.of(folder)?;
        let (sender, receiver) = std::sync::mpsc::channel();
        ignore::WalkBuilder::new(folder).require_git(false).build_parallel().run(|| {
            Box::new(|entry| {
                let wanted = |entry: &ignore::DirEntry| {
                    has_extension(entry.path(), SOURCES)
                        && entry.file_type().is_some_and(|kind| kind.is_file() || kind.is_symlink())
                };
                if entry.as_ref().map_or(true, wanted) {
                    let _ = sender.send(entry.map(|entry| (entry.path_is_symlink(), entry.into_path())));
                }
                ignore::WalkState::Continue
            })
        });
        let (mut found, errors) = (Vec::new(), self.errors.len());
        for entry in receiver.try_iter() {
            match entry {
                Ok(file) => found.push(file),
                Err(error) => self.errors.push(format!("cannot read {error}")),
            }
        }
        self.errors[errors..].sort();
        found.sort_unstable_by(|(_, a), (_, b)| a.as_os_str().cmp(b.as_os_str()));
        let root = Arc::<Path>::from(folder);
        for (is_link, link) in found {
            let options = resolver.of(link.parent().unwrap_or(folder))?;
            let path =
                if is_link { link.canonicalize().ok().filter(|path| path.is_file()) } else { Some(link.clone()) };
            let wanted = (options.with_packages || has_extension(&link, DOCUMENTS)) && !options.excludes(&link);
            if let Some(path) = path.filter(|_| wanted) {
                let shown = given.strip_prefix(".").unwrap_or(given).join(link.strip_prefix(folder).unwrap_or(&link));
                self.add(Target { shown, path, link, found_in: Some(Arc::clone(&root)), options });
            }
        }
        Ok(())
    }
}
