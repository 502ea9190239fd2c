//! All the documents of one project, and what each file is to them.

use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::document_files::DocumentFiles;
use super::file::{File, Word};
use super::forgotten::Forgotten;
use super::gather::gather;
use super::names::has_extension;
use super::parallel::each;
use super::paths::Paths;
use super::roots::{Extent, Root};
use crate::limits;
use crate::scope::{OTHER_CODE, OTHER_TEXT, UnreadFiles};

/// Why a file must stay as it is, with the name of the document that is the reason.
#[derive(Clone, Debug)]
pub(super) enum Hold {
    Printed(String),
    /// No main file is known to read it, and this one may.
    MayBeRead(String),
}

#[derive(Debug)]
pub(super) struct Documents {
    root: Root,
    /// Those that have a main file come first.
    all: Vec<Arc<DocumentFiles>>,
    by_file: FxHashMap<OsString, Vec<usize>>,
    holds: FxHashMap<OsString, Hold>,
    /// The words by which a main document may mean a file, each with the first such document.
    named: OnceLock<FxHashMap<Word, usize>>,
    every_file: Arc<UnreadFiles>,
}

impl Documents {
    pub fn of(paths: &Paths, root: Root) -> Self {
        let mut seen = FxHashSet::default();
        let listed: Vec<&Path> = root.tree.latex_files().filter(|path| seen.insert(path.as_os_str())).collect();
        let files: Vec<Arc<File>> = each(&listed, |path| paths.load(path).ok()).into_iter().flatten().collect();
        let sources: Vec<_> = files.iter().filter(|file| !has_extension(&file.path, OTHER_CODE)).cloned().collect();
        let mut gathered = each(&main_files(paths, &sources), |(main, others)| gather(paths, &root, main, others));
        let loose = without_main_file(paths, &root, &sources, paths_in(&gathered));
        let (wrappers, loose): (Vec<_>, Vec<_>) = loose.into_iter().partition(DocumentFiles::has_main_file);
        gathered.extend(wrappers);
        let reached = paths_in(&gathered);
        let unreached = files.iter().filter(|file| !reached.contains(file.path.as_os_str()));
        let unreached = unreached.cloned().chain(named_text_files(paths, &root, &gathered, &reached));
        let mut forgotten = Forgotten::new(unreached.collect(), sources.iter().filter(|file| file.is_main()));
        gathered.extend(loose);
        let every_file = Arc::new(UnreadFiles::new(files.iter().map(|file| Arc::clone(&file.source)).collect()));
        let (by_file, holds) = (FxHashMap::default(), FxHashMap::default());
        let mut documents = Self { root, all: Vec::new(), by_file, holds, named: OnceLock::new(), every_file };
        for document in gathered {
            documents.add(document, &mut forgotten);
        }
        documents
    }

    fn add(&mut self, mut files: DocumentFiles, forgotten: &mut Forgotten) {
        let (is_main, name) = (files.has_main_file(), &Arc::clone(&files.root().source).name);
        files.document.unread = if is_main { forgotten.of(&files) } else { Arc::clone(&self.every_file) };
        files.document.users_unseen = self.root.extent == Extent::TooLarge;
        for file in &files.files {
            self.by_file.entry(file.path.clone().into()).or_default().push(self.all.len());
        }
        for path in &files.printed {
            self.holds.insert(path.into(), Hold::Printed(name.clone()));
        }
        for path in files.possible.iter().filter(|_| is_main) {
            self.holds.entry(path.into()).or_insert_with(|| Hold::MayBeRead(name.clone()));
        }
        self.all.push(Arc::new(files));
    }

    /// The documents that `file` is part of. There is at least one.
    pub fn containing(&self, paths: &Paths, file: &Arc<File>) -> Vec<Arc<DocumentFiles>> {
        let known = self.by_file.get(file.path.as_os_str()).into_iter().flatten();
        let mut documents: Vec<_> = known.map(|&index| Arc::clone(&self.all[index])).collect();
        let has_unseen_users =
            self.root.extent == Extent::SharedFolder && !self.root.tree.folders.is_empty() && !file.is_main();
        if documents.is_empty() || has_unseen_users {
            let main = named_main(paths, file).filter(|_| documents.is_empty());
            let mut own = gather(paths, &self.root, main.as_ref().unwrap_or(file), std::slice::from_ref(file));
            own.document.unread = Arc::clone(&self.every_file);
            own.document.users_unseen = self.root.extent == Extent::TooLarge;
            documents.push(Arc::new(own));
        }
        documents
    }

    /// Whether another file loads or inputs `file`.
    pub fn is_loaded(&self, file: &File) -> bool {
        let mut documents = self.by_file.get(file.path.as_os_str()).into_iter().flatten();
        documents.any(|&index| self.all[index].root().path != file.path)
    }

    pub fn hold(&self, file: &File) -> Option<Hold> {
        let first = self.by_file.get(file.path.as_os_str()).and_then(|documents| documents.first());
        let is_reached = file.is_main() || first.is_some_and(|&first| self.all[first].has_main_file());
        match self.holds.get(file.path.as_os_str()) {
            Some(hold @ Hold::Printed(_)) => Some(hold.clone()),
            _ if is_reached => None,
            Some(hold) if !file.source.package => Some(hold.clone()),
            _ => self.naming(file).map(|document| Hold::MayBeRead(document.root().source.name.clone())),
        }
    }

    /// A main document in which the name of `file` is written. A package that is loaded unseen is safe to rewrite,
    /// since it counts on unseen users anyway. One that is printed is not, and that takes its full name.
    fn naming(&self, file: &File) -> Option<&DocumentFiles> {
        let name = if file.source.package { file.path.file_name() } else { file.path.file_stem() };
        let named = self.named.get_or_init(|| {
            let mains = self.all.iter().enumerate().filter(|(_, document)| document.has_main_file());
            mains.rev().flat_map(|(index, document)| words_of(document).map(move |word| (word, index))).collect()
        });
        named.get(&Word::of(name?.as_encoded_bytes())).map(|&index| &*self.all[index])
    }
}

fn words_of(document: &DocumentFiles) -> impl Iterator<Item = Word> {
    let missing = document.unresolved().filter(|include| !include.kind.is_distributed());
    let missing = missing.filter_map(|include| Path::new(&include.name).file_stem());
    let written = document.files.iter().flat_map(|file| file.words()).copied();
    written.chain(missing.map(|stem| Word::of(stem.as_encoded_bytes())))
}

/// The files with an ending such as `.txt` or `.inc` whose names a document has, and that it is not seen to read.
fn named_text_files(
    paths: &Paths,
    root: &Root,
    documents: &[DocumentFiles],
    reached: &FxHashSet<OsString>,
) -> Vec<Arc<File>> {
    let is_named = |path: &Path| {
        let name = Word::of(path.file_name().unwrap_or_default().as_encoded_bytes());
        documents.iter().flat_map(|document| &document.files).any(|file| file.words().contains(&name))
    };
    let texts = root
        .tree
        .files
        .iter()
        .filter(|(found, real)| has_extension(found, OTHER_TEXT) && !reached.contains(real.as_os_str()));
    texts
        .take(limits::OTHER_TEXT_FILES)
        .filter(|(found, _)| is_named(found))
        .filter_map(|(_, real)| paths.load(real).ok())
        .collect()
}

fn paths_in(documents: &[DocumentFiles]) -> FxHashSet<OsString> {
    documents.iter().flat_map(|document| &document.files).map(|file| file.path.clone().into()).collect()
}

/// The other file that `file` names as its main file.
fn named_main(paths: &Paths, file: &File) -> Option<Arc<File>> {
    let path = paths.file(file.folder(), &file.named_root()?, &["", ".tex"]).filter(|path| *path != file.path)?;
    paths.load(&path).ok()
}

/// Each main file, with the files that name it as theirs.
fn main_files(paths: &Paths, sources: &[Arc<File>]) -> Vec<(Arc<File>, Vec<Arc<File>>)> {
    let mut mains: std::collections::BTreeMap<_, (Arc<File>, Vec<Arc<File>>)> = std::collections::BTreeMap::new();
    let roles = each(sources, |file| (!file.includes().is_empty() && file.is_main(), named_main(paths, file)));
    for (file, (is_main, named)) in sources.iter().zip(roles) {
        if is_main {
            mains.entry(file.path.clone()).or_insert_with(|| (Arc::clone(file), Vec::new()));
        }
        if let Some(main) = named {
            mains.entry(main.path.clone()).or_insert_with(|| (main, Vec::new())).1.push(Arc::clone(file));
        }
    }
    mains.into_values().collect()
}

/// A document for each of `sources` that is not `reached`, and that none of the others includes.
fn without_main_file(
    paths: &Paths,
    root: &Root,
    sources: &[Arc<File>],
    mut reached: FxHashSet<OsString>,
) -> Vec<DocumentFiles> {
    let mut documents: Vec<DocumentFiles> = Vec::new();
    // For each file, the last document that includes it.
    let mut included_by: FxHashMap<OsString, usize> = FxHashMap::default();
    for file in sources {
        if !reached.contains(file.path.as_os_str()) {
            let document = gather(paths, root, file, &[]);
            reached.extend(document.files.iter().map(|file| file.path.clone().into()));
            included_by.extend(document.files.iter().map(|file| (file.path.clone().into(), documents.len())));
            documents.push(document);
        }
    }
    let is_outermost =
        |(index, document): &(usize, DocumentFiles)| included_by.get(document.root().path.as_os_str()) == Some(index);
    documents.into_iter().enumerate().filter(is_outermost).map(|(_, document)| document).collect()
}
