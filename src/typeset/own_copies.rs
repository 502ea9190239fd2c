//! Makes documents load the project's own packages and classes, also where TeX would not look for them, or would find
//! an installed one of the same name.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::project::{DocumentFiles, Entry, Files, ReadError, Target, Workspace};

/// How many of the project's packages may stand between a document and one that is found only through them.
const MOST_ROUNDS: usize = 4;

/// Some files, with more folders in TeX's search path.
pub(crate) struct WithOwnCopies<'a> {
    files: &'a dyn Files,
    search_path: String,
}

impl<'a> WithOwnCopies<'a> {
    pub fn new(files: &'a dyn Files, targets: &[Target]) -> Self {
        let mut with_copies = Self { files, search_path: files.variable("TEXINPUTS").unwrap_or_default() };
        for _ in 0..MOST_ROUNDS {
            let folders = folders_to_search(&Workspace::new(&with_copies), targets);
            let Some(more) = std::env::join_paths(folders).ok().filter(|more| !more.is_empty()) else { break };
            let separator = if cfg!(windows) { ';' } else { ':' };
            with_copies.search_path = format!("{}{separator}{}", with_copies.search_path, more.to_string_lossy());
        }
        with_copies
    }
}

/// The folders of the packages among `targets` that a document asks for and does not find. A copy that another
/// document has beside it is that document's, unless it lies above this one.
fn folders_to_search(workspace: &Workspace, targets: &[Target]) -> BTreeSet<PathBuf> {
    let memberships =
        workspace.memberships(&targets.iter().map(|target| (&target.file, &*target.link)).collect::<Vec<_>>());
    let documents = DocumentFiles::distinct(memberships.iter().flat_map(|membership| &membership.documents));
    let mut folders = BTreeSet::new();
    for document in documents.into_iter().filter(|document| document.has_main_file()) {
        for name in document.installed_files() {
            let is_meant = |(target, membership): &(&Target, &crate::project::Membership)| {
                let is_above = document.root().path.starts_with(target.file.folder());
                let is_nobodys = !membership.documents.iter().any(|other| other.has_main_file());
                target.file.path.ends_with(&name) && (is_above || is_nobodys)
            };
            let copies = targets.iter().zip(&memberships).filter(is_meant).map(|(target, _)| target.file.folder());
            let shared_depth =
                |folder: &&Path| folder.iter().zip(&document.root().path).take_while(|(a, b)| a == b).count();
            folders.extend(copies.max_by_key(shared_depth).map(Path::to_owned));
        }
    }
    folders
}

impl Files for WithOwnCopies<'_> {
    fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        self.files.read(path)
    }

    fn list(&self, folder: &Path) -> Vec<(OsString, Entry)> {
        self.files.list(folder)
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        self.files.entry(path)
    }

    fn is_shared(&self, folder: &Path) -> bool {
        self.files.is_shared(folder)
    }

    fn variable(&self, name: &str) -> Option<String> {
        if name == "TEXINPUTS" { Some(self.search_path.clone()) } else { self.files.variable(name) }
    }

    fn current_folder(&self) -> &Path {
        self.files.current_folder()
    }
}
