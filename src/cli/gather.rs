//! Follows the includes of a root file, to gather its document.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::file::File;
use super::project::Project;
use super::tree::Tree;
use crate::facts::Inclusion;
use crate::limits;
use crate::scope::{FileId, Include};
use crate::syntax::{one_of, positions};

/// How often names that are put together are looked for again, in the files that the last round found.
const ROUNDS: usize = 4;

/// The document of `root`, with `extra` added as if `root` included it.
pub(super) fn gather(project: &Project, root: &Arc<File>, extra: Option<&Arc<File>>) -> Tree {
    let mut gatherer = Gatherer { project, tree: Tree::default(), variable: Vec::new(), tried: 0, fitted: 0 };
    for file in std::iter::once(root).chain(extra) {
        gatherer.grow(file, &[file.folder(), root.folder()], 0);
    }
    gatherer.follow_variable_names();
    gatherer.tree
}

/// An include in a file of the tree.
#[derive(Clone)]
struct Step {
    file: FileId,
    index: usize,
    /// Where its name is looked up, in order.
    bases: Vec<PathBuf>,
    depth: usize,
}

/// A file that a name with a macro in it may mean, and what the macro would have to be.
type Fit = (PathBuf, Vec<u8>);

struct Gatherer<'a> {
    project: &'a Project,
    tree: Tree,
    /// The includes whose names hold a macro or parameter.
    variable: Vec<(Step, Vec<Fit>)>,
    /// How many files have been tried for them, and how many fit.
    tried: usize,
    fitted: usize,
}

impl Gatherer<'_> {
    /// Adds `file` and what it includes. Names are looked up in `folders`, in order.
    fn grow(&mut self, file: &Arc<File>, folders: &[&Path], depth: usize) -> FileId {
        if let Some(id) = self.tree.id(&file.path) {
            return id;
        }
        let id = self.tree.add(Arc::clone(file));
        for (index, include) in file.includes().iter().enumerate() {
            let imported = match include.kind {
                Inclusion::Import(true) => Some(folders[0]),
                Inclusion::Import(false) => Some(self.tree.files[0].folder()),
                _ => None,
            };
            let imported = imported.and_then(|base| base.join(&include.extra).canonicalize().ok());
            // TeX does not look beside the including file, but a search path may make it so.
            let mut bases: Vec<&Path> =
                imported.as_deref().into_iter().chain(folders.iter().copied()).chain([file.folder()]).collect();
            bases.dedup_by(|a, b| a.as_os_str() == b.as_os_str());
            let step = || Step { file: id, index, bases: bases.iter().map(|&base| base.to_owned()).collect(), depth };
            if include.suffix.is_some() {
                let fitting = self.fitting(include, &bases);
                self.variable.extend((!fitting.is_empty()).then(|| (step(), fitting)));
            } else if let Some(path) =
                bases.iter().find_map(|base| self.project.resolve(base, &include.name, extensions(include)))
            {
                self.follow(&step(), path);
            }
        }
        id
    }

    fn follow(&mut self, step: &Step, path: PathBuf) {
        let outer = Arc::clone(&self.tree.files[step.file]);
        let include = &outer.includes()[step.index];
        if matches!(include.kind, Inclusion::Listing(_)) {
            self.tree.listed.insert(path);
        } else if step.depth == limits::INCLUDE_DEPTH {
            self.tree.past_limit = true;
        } else if let Some(inner) =
            self.project.load(&path).filter(|inner| include.suffix.is_none() || !inner.is_main())
        {
            // A subfile's names are relative to its own folder.
            let own = (include.kind == Inclusion::Optional && inner.named_root().is_some()).then(|| inner.folder());
            let folders: Vec<&Path> = own.into_iter().chain(step.bases.iter().map(PathBuf::as_path)).take(8).collect();
            let member = self.grow(&inner, &folders, step.depth + 1);
            self.tree.links[step.file][step.index].push(member);
        }
    }

    /// The files whose names fit the fixed parts of `include`, each with the last part of what lies between.
    fn fitting(&mut self, include: &Include, bases: &[&Path]) -> Vec<Fit> {
        if self.tried > limits::FILES_TRIED || self.fitted > limits::FILES_FITTING {
            self.tree.past_limit = true;
            return Vec::new();
        }
        let (folder, prefix) = include.name.rsplit_once('/').unwrap_or(("", &include.name));
        let within = |base: &&Path| {
            if folder.is_empty() { Some(base.to_path_buf()) } else { base.join(folder).canonicalize().ok() }
        };
        let Some(folder) = bases.iter().find_map(within) else { return Vec::new() };
        let suffix = include.suffix.as_deref().unwrap_or_default().trim_start_matches('/');
        let fit = |path: &PathBuf| {
            let name = path
                .as_os_str()
                .as_encoded_bytes()
                .get(folder.as_os_str().len() + 1..)?
                .strip_prefix(prefix.as_bytes())?;
            let middle = extensions(include)
                .iter()
                .find_map(|extension| name.strip_suffix(extension.as_bytes())?.strip_suffix(suffix.as_bytes()))?;
            Some((path.clone(), middle.rsplit(|&byte| byte == b'/').next()?.to_vec()))
        };
        let contents = self.project.contents(&folder);
        let fitting: Vec<_> = contents.iter().filter_map(fit).collect();
        (self.tried, self.fitted) = (self.tried + contents.len(), self.fitted + fitting.len());
        fitting
    }

    /// The part of a name that varies has to be written somewhere in the document, or be a number or the job's name.
    fn follow_variable_names(&mut self) {
        let job = self.tree.files[0].path.file_stem().map_or(&[][..], OsStr::as_encoded_bytes).to_vec();
        for _ in 0..ROUNDS {
            let (pending, files) = (std::mem::take(&mut self.variable), self.tree.files.clone());
            let parts = pending.iter().flat_map(|(_, fitting)| fitting).map(|(_, part)| &part[..]);
            let unseen = unwritten(parts.filter(|part| !part.iter().all(u8::is_ascii_digit)).collect(), &files);
            for (step, fitting) in &pending {
                let outer = &files[step.file];
                let is_job = outer.source.text[outer.includes()[step.index].span.end..].starts_with(b"\\jobname");
                let is_meant = |(_, part): &Fit| if is_job { *part == job } else { !unseen.contains(&part[..]) };
                let (meant, others): (Vec<_>, Vec<_>) = fitting.iter().cloned().partition(is_meant);
                meant.iter().filter_map(|(path, _)| path.canonicalize().ok()).for_each(|path| self.follow(step, path));
                self.variable.extend((!others.is_empty()).then(|| (step.clone(), others)));
            }
            if self.tree.files.len() == files.len() {
                break;
            }
        }
    }
}

/// Those of `names` that stand in none of `files` alone in an argument or list, a folder and an extension aside.
fn unwritten<'a>(mut names: FxHashSet<&'a [u8]>, files: &[Arc<File>]) -> FxHashSet<&'a [u8]> {
    let mut begins = [false; 256];
    names.iter().filter_map(|name| name.first()).for_each(|&first| begins[usize::from(first)] = true);
    for text in files.iter().map(|file| &file.source.text) {
        if names.is_empty() {
            break;
        }
        for before in positions(text, |[byte]| one_of(byte, b"{[,=/")) {
            let rest = text[before + 1..text.len().min(before + 257)].trim_ascii_start();
            if rest.first().is_some_and(|&first| begins[usize::from(first)])
                && let Some(end) =
                    rest.iter().position(|&byte| matches!(byte, b'{' | b'}' | b'[' | b']' | b',' | b'=' | b'/' | b'\\'))
                && matches!(rest[end], b'}' | b',' | b']')
            {
                let name = rest[..end].trim_ascii_end();
                names.remove(name);
                names.remove(&name[..memchr::memrchr(b'.', name).unwrap_or(name.len())]);
            }
        }
    }
    names
}

fn extensions(include: &Include) -> &'static [&'static str] {
    match include.kind {
        Inclusion::Package => &[".sty"],
        Inclusion::Class => &[".cls"],
        _ => &[".tex", ""],
    }
}
