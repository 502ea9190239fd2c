//! Follows the includes of a root file, to gather its document.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use super::document_files::DocumentFiles;
use super::file::{File, Word};
use super::paths::Paths;
use super::roots::Root;
use super::search_path::search_path;
use crate::facts::{Inclusion, is_distributed};
use crate::limits;
use crate::scope::{DOCUMENTS, FileId, Include, JOB_NAME, OTHER_CODE, PACKAGE_PARTS, PACKAGES, SearchHints};
use crate::syntax::readable;

/// A file that only `\input@path` leads to may add to it. This is how often that is followed.
const SEARCH_ROUNDS: usize = 4;
/// How many folders an imported file inherits from the files around it.
const INHERITED_FOLDERS: usize = 8;

/// The document of `first`. Each of `others` names it as its main file, and is added if `first` does not include it.
pub(super) fn gather(paths: &Paths, root: &Root, first: &Arc<File>, others: &[Arc<File>]) -> DocumentFiles {
    let (mut hints, mut rounds) = (SearchHints::default(), 1);
    loop {
        let gathered = Gatherer::new(paths, root, first, &hints).run(first, others);
        let found = hints_of(&gathered);
        if found == hints || rounds == SEARCH_ROUNDS {
            return gathered;
        }
        (hints, rounds) = (found, rounds + 1);
    }
}

fn hints_of(gathered: &DocumentFiles) -> SearchHints {
    let all = || gathered.files.iter().map(|file| file.search_hints());
    SearchHints {
        folders: all().flat_map(|hints| &hints.folders).take(limits::SEARCH_HINTS).cloned().collect(),
        input_copies: all().flat_map(|hints| &hints.input_copies).take(limits::SEARCH_HINTS).cloned().collect(),
    }
}

/// An include in a file of the document.
#[derive(Clone)]
struct Step {
    file: FileId,
    index: usize,
    /// Where its name is looked up, in order.
    folders: Rc<[PathBuf]>,
    depth: usize,
}

struct Gatherer<'a> {
    paths: &'a Paths<'a>,
    root: &'a Root,
    hints: &'a SearchHints,
    job_name: String,
    /// The folders of `TEXINPUTS` and `\input@path`.
    searched: Vec<PathBuf>,
    gathered: DocumentFiles,
    /// The files that fit a name which is put together, by the word that would show them to be meant.
    waiting: FxHashMap<Word, Vec<(Step, PathBuf)>>,
    /// How many files have been tried for such names, and how many fit.
    tried: usize,
    fitted: usize,
}

impl<'a> Gatherer<'a> {
    fn new(paths: &'a Paths<'a>, root: &'a Root, first: &File, hints: &'a SearchHints) -> Self {
        let mut gathered = DocumentFiles::default();
        gathered.project_folder.clone_from(&root.folder);
        gathered.search_path = search_path(paths, first.folder());
        if first.folder() != root.folder {
            gathered.search_path.extend(search_path(paths, &root.folder));
        }
        let hinted = hints.folders.iter().filter_map(|folder| paths.folder(first.folder(), folder));
        let searched = gathered.search_path.iter().cloned().chain(hinted).collect();
        let job_name = readable(first.path.file_stem().unwrap_or_default().as_encoded_bytes());
        Self { paths, root, hints, job_name, searched, gathered, waiting: FxHashMap::default(), tried: 0, fitted: 0 }
    }

    fn run(mut self, first: &Arc<File>, others: &[Arc<File>]) -> DocumentFiles {
        for file in std::iter::once(first).chain(others) {
            self.add(file, &[file.folder().to_owned(), first.folder().to_owned()], 0);
        }
        self.follow_written_names();
        self.gathered.possible = self.waiting.into_values().flatten().map(|(_, path)| path).collect();
        self.gathered
    }

    fn include(&self, step: &Step) -> &Include {
        &self.gathered.document.members[step.file].includes[step.index].0
    }

    /// Adds `file` and what it includes. Names are looked up in `inherited`, in order.
    fn add(&mut self, file: &Arc<File>, inherited: &[PathBuf], depth: usize) -> FileId {
        if let Some(id) = self.gathered.id(&file.path) {
            return id;
        }
        let id = self.gathered.add(file, file.includes_with(&self.hints.input_copies));
        // TeX does not look beside the including file, but a search path may make it so.
        let mut folders: Vec<PathBuf> = inherited.iter().cloned().chain([file.folder().to_owned()]).collect();
        folders.dedup();
        let folders: Rc<[PathBuf]> = folders.into();
        for index in 0..self.gathered.document.members[id].includes.len() {
            let mut step = Step { file: id, index, folders: Rc::clone(&folders), depth };
            if let Some(imported) = self.imported_folder(&step) {
                step.folders = std::iter::once(imported).chain(folders.iter().cloned()).collect();
            }
            if self.include(&step).suffix.is_some() {
                self.try_fitting_files(&step);
            } else {
                self.resolve(&step).into_iter().for_each(|path| self.follow(&step, path));
            }
        }
        id
    }

    /// The folder that `\import` or `\subimport` names.
    fn imported_folder(&self, step: &Step) -> Option<PathBuf> {
        let include = self.include(step);
        let Inclusion::Import(relative) = include.kind else { return None };
        self.paths.folder(if relative { &step.folders[0] } else { self.gathered.root().folder() }, &include.extra)
    }

    /// The root file's folder and those above it in the project, nearest first. TeX may be run in any of them.
    fn folders_above(&self) -> impl Iterator<Item = &Path> {
        self.gathered.root().folder().ancestors().take_while(|folder| folder.starts_with(&self.root.folder))
    }

    /// The file that a name without macros means. For a listing, which has search paths of its own, it may be several.
    fn resolve(&self, step: &Step) -> Vec<PathBuf> {
        let include = self.include(step);
        let (name, extensions) = (include.name.replace(JOB_NAME, &self.job_name), extensions(include));
        let is_installed = is_distributed(&format!("{name}{}", extensions[0]));
        let folders = step.folders.iter().chain(&self.searched).map(PathBuf::as_path);
        let mut folders = folders.chain(self.folders_above().filter(|_| !is_installed));
        match folders.find_map(|folder| self.paths.file(folder, &name, extensions)) {
            None if matches!(include.kind, Inclusion::Listing(_)) => {
                let suffix = format!("/{}", name.trim_start_matches(['.', '/']));
                self.nearest_fitting(&suffix, extensions).into_iter().map(|(path, _)| path).collect()
            }
            found => found.into_iter().collect(),
        }
    }

    fn follow(&mut self, step: &Step, path: PathBuf) {
        let (kind, is_computed) = (self.include(step).kind, self.include(step).suffix.is_some());
        if matches!(kind, Inclusion::Listing(_)) {
            self.gathered.printed.push(path);
        } else if step.depth == limits::INCLUDE_DEPTH {
            self.gathered.past_limit |= self.gathered.id(&path).is_none();
        } else if let Some(inner) = self.paths.load(&path).ok().filter(|inner| !is_computed || !inner.is_main()) {
            // A subfile's names are relative to its own folder.
            let own = (kind == Inclusion::Optional && inner.named_root().is_some()).then(|| inner.folder().to_owned());
            let folders: Vec<_> = own.into_iter().chain(step.folders.iter().cloned()).take(INHERITED_FOLDERS).collect();
            let member = self.add(&inner, &folders, step.depth + 1);
            self.gathered.document.members[step.file].includes[step.index].1.push(member);
        }
    }

    /// Follows a name such as `parts/#1` to the files that need no more evidence, and lets the others wait for some.
    fn try_fitting_files(&mut self, step: &Step) {
        if self.tried > limits::FILES_TRIED || self.fitted > limits::FILES_FITTING {
            self.gathered.past_limit = true;
            return;
        }
        let include = self.include(step).clone();
        let (suffix, extensions) = (include.suffix.as_deref().unwrap_or_default(), extensions(&include));
        let (folder, prefix) = include.name.rsplit_once('/').unwrap_or(("", &include.name));
        let folders = step.folders.iter().chain(&self.searched).filter_map(|base| self.paths.folder(base, folder));
        let mut fitting = Vec::new();
        for folder in folders.collect::<Vec<_>>() {
            fitting.extend(self.fitting(&folder, prefix, suffix, extensions));
            self.tried += self.files_below(&folder).len();
            if !fitting.is_empty() {
                break;
            }
        }
        if fitting.is_empty() && include.name.is_empty() && suffix.starts_with('/') {
            fitting = self.nearest_fitting(suffix, extensions);
        }
        self.fitted += fitting.len();
        let has_fixed_part = !prefix.is_empty() || !suffix.is_empty();
        for (path, varying) in fitting {
            if suffix.starts_with('/') || is_number(&varying) || (has_fixed_part && is_counter_value(&varying)) {
                self.follow(step, path);
            } else {
                // In `\RequirePackage{cv#1\romannumeral#2}`, a numeral follows what is written.
                let numeral =
                    varying.iter().rev().take_while(|letter| has_fixed_part && b"ivx".contains(letter)).count();
                for end in varying.len() - numeral..=varying.len() {
                    self.waiting.entry(Word::of(&varying[..end])).or_default().push((step.clone(), path.clone()));
                }
            }
        }
    }

    /// The project's files below `folder`, each as it is found and with its links resolved.
    fn files_below(&self, folder: &Path) -> &[(PathBuf, PathBuf)] {
        let (files, start) = (&self.root.tree.files, folder.join(""));
        let files = &files[files.partition_point(|(path, _)| path.as_os_str() < start.as_os_str())..];
        let start = start.as_os_str().as_encoded_bytes();
        &files[..files.partition_point(|(path, _)| path.as_os_str().as_encoded_bytes().starts_with(start))]
    }

    /// The files below `folder` whose names begin and end so, each with the last part of what lies between.
    fn fitting(&self, folder: &Path, prefix: &str, suffix: &str, extensions: &[&str]) -> Vec<(PathBuf, Vec<u8>)> {
        let outside = (!folder.starts_with(&self.root.folder)).then(|| self.paths.files_in(folder).files);
        let start = folder.join("").as_os_str().len();
        let fit = |(found, real): &(PathBuf, PathBuf)| {
            // In `\dir/name`, the macro may stand for no folder at all.
            let start = start - usize::from(prefix.is_empty() && suffix.starts_with('/'));
            let name = found.as_os_str().as_encoded_bytes().get(start..)?.strip_prefix(prefix.as_bytes())?;
            let varying = extensions
                .iter()
                .find_map(|extension| name.strip_suffix(extension.as_bytes())?.strip_suffix(suffix.as_bytes()))?;
            let is_code = suffix.contains('.') || is_includable(found);
            is_code.then(|| (real.clone(), varying.rsplit_str("/").next().unwrap_or_default().to_vec()))
        };
        outside.as_deref().unwrap_or_else(|| self.files_below(folder)).iter().filter_map(fit).collect()
    }

    /// The files that end in `suffix`, below the nearest folder that has any.
    fn nearest_fitting(&self, suffix: &str, extensions: &[&str]) -> Vec<(PathBuf, Vec<u8>)> {
        let mut fitting = self.folders_above().map(|folder| self.fitting(folder, "", suffix, extensions));
        fitting.find(|files| !files.is_empty()).unwrap_or_default()
    }

    /// The part of a name that varies has to be written somewhere in the document.
    fn follow_written_names(&mut self) {
        let mut written = rustc_hash::FxHashSet::default();
        let mut read = 0;
        while !self.waiting.is_empty() {
            written.extend(self.gathered.files[read..].iter().flat_map(|file| file.words()).copied());
            read = self.gathered.files.len();
            let mut meant: Vec<_> =
                self.waiting.extract_if(|word, _| written.contains(word)).flat_map(|(_, files)| files).collect();
            if meant.is_empty() {
                return;
            }
            meant.sort_by(|(a, first), (b, second)| (a.file, a.index, first).cmp(&(b.file, b.index, second)));
            for (step, path) in meant {
                self.follow(&step, path);
            }
        }
    }
}

fn is_includable(path: &Path) -> bool {
    let has = |extensions: &&[&str]| super::names::has_extension(path, extensions);
    [DOCUMENTS, PACKAGES, PACKAGE_PARTS, OTHER_CODE].iter().any(has) && !has(&&["bib", "bbl"][..])
}

fn is_number(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_digit)
}

/// Whether `\alph`, `\roman` or their kin may print `text`.
fn is_counter_value(text: &[u8]) -> bool {
    text.len() == 1 || text.iter().all(|letter| b"ivxl".contains(&letter.to_ascii_lowercase()))
}

fn extensions(include: &Include) -> &'static [&'static str] {
    match include.kind {
        Inclusion::Package => &[".sty"],
        Inclusion::Class => &[".cls"],
        Inclusion::Library(_) => &[""],
        _ => &[".tex", ""],
    }
}
