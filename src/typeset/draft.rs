//! The project's files with some changes made, in memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::finding::{Edit, Patch, apply};
use crate::project::{DocumentFiles, Files, InMemory, Membership, Overlay, Target, Workspace, each};
use crate::prove::{Analysis, FileInDocument};
use crate::rewrite::{has_stray_expression, unread_text_needs_calc, unseen_needs};
use crate::scope::{Document, Place, Source};
use crate::syntax::line_start;

#[derive(Clone)]
pub(super) struct Draft<'a> {
    saved: &'a dyn Files,
    pub targets: &'a [Target],
    /// The stored bytes of every target.
    pub texts: InMemory,
    patches: BTreeMap<PathBuf, Patch>,
}

/// A place in the original text of a file. It stays the same while the draft changes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Spot {
    pub path: PathBuf,
    pub offset: usize,
}

/// The edits for some files, on the offsets of a draft.
pub(super) type Edits = BTreeMap<PathBuf, Vec<Edit>>;

/// A document of a draft.
#[derive(Clone, Copy)]
pub(super) struct DraftDocument<'a> {
    pub files: &'a DocumentFiles,
    pub analysis: &'a Analysis<'a>,
    draft: &'a Draft<'a>,
    hides_nothing: &'a OnceLock<bool>,
}

/// A file of a draft that may be changed.
pub(super) struct DraftFile<'a> {
    pub target: &'a Target,
    pub membership: &'a Membership,
    /// The file in each of its documents, and those documents. There is at least one.
    pub views: Vec<FileInDocument<'a, 'a>>,
    pub documents: Vec<DraftDocument<'a>>,
}

/// All of a draft, read.
pub(super) struct DraftProject<'a> {
    pub files: Vec<DraftFile<'a>>,
    pub documents: Vec<DraftDocument<'a>>,
}

impl<'a> Draft<'a> {
    pub fn unchanged(saved: &'a dyn Files, targets: &'a [Target]) -> Self {
        let text = |target: &Target| (target.file.path.clone(), target.file.stored(&target.file.source.text));
        Self { saved, targets, texts: InMemory(targets.iter().map(text).collect()), patches: BTreeMap::new() }
    }

    /// Lets `work` look at the files and documents.
    pub fn read<T>(&self, work: impl FnOnce(&DraftProject) -> T) -> T {
        let files = Overlay { unsaved: &self.texts, saved: self.saved };
        let workspace = Workspace::new(&files);
        let loaded: Vec<_> =
            self.targets.iter().filter_map(|target| Some((target, workspace.load(&target.file.path).ok()?))).collect();
        let memberships =
            workspace.memberships(&loaded.iter().map(|(target, file)| (file, &*target.link)).collect::<Vec<_>>());
        // Each document is read with the options of its first file.
        let (mut numbers, mut distinct) = (BTreeMap::new(), Vec::new());
        for ((target, _), membership) in loaded.iter().zip(&memberships) {
            for document in &membership.documents {
                numbers.entry(Arc::as_ptr(document)).or_insert_with(|| {
                    let settings = &target.options.settings;
                    let closed = Document { is_closed: true, ..settings.complete(&document.document).into_owned() };
                    distinct.push((&**document, settings, closed));
                    distinct.len() - 1
                });
            }
        }
        let analyses = each(&distinct, |(_, settings, document)| settings.analyze(document));
        let verdicts = vec![OnceLock::new(); analyses.len()];
        let document = |number: usize| DraftDocument {
            files: distinct[number].0,
            analysis: &analyses[number],
            draft: self,
            hides_nothing: &verdicts[number],
        };
        let file = |((target, _), membership): (&(&'a Target, _), _)| {
            let membership: &Membership = membership;
            let documents: Vec<_> =
                membership.documents.iter().map(|files| document(numbers[&Arc::as_ptr(files)])).collect();
            let views = documents.iter().filter_map(|document| document.view_of(&target.file.path)).collect();
            DraftFile { target, membership, views, documents }
        };
        let mut files: Vec<_> = loaded.iter().zip(&memberships).map(file).collect();
        files.retain(|file| file.views.len() == file.documents.len());
        work(&DraftProject { files, documents: (0..distinct.len()).map(document).collect() })
    }

    /// The edits that make this draft of the original `target`.
    pub fn patch(&self, target: &Target) -> Patch {
        self.patches.get(&target.file.path).cloned().unwrap_or_default()
    }

    pub fn edited(&self, mut edits: Edits) -> Self {
        let mut edited = self.clone();
        for target in self.targets {
            let (file, before) = (&target.file, self.patch(target));
            let Some(later) = edits.remove(&file.path) else { continue };
            let patch = before.then(&apply(&file.source.text, before.edits()), &Patch::new(later));
            edited.texts.0.insert(file.path.clone(), file.stored(&apply(&file.source.text, patch.edits())));
            edited.patches.insert(file.path.clone(), patch);
        }
        edited
    }

    pub fn spot(&self, path: &Path, offset: usize) -> Spot {
        Spot { path: path.to_owned(), offset: self.patches.get(path).map_or(offset, |patch| patch.origin(offset)) }
    }
}

impl<'a> DraftDocument<'a> {
    /// Whether all its expressions stand where we know who reads them. What cannot be followed is then plain.
    pub fn hides_nothing(self) -> bool {
        let scope = &self.analysis.scope;
        let needs_calc = |source: &Arc<Source>| unread_text_needs_calc(&source.text, scope.facts);
        *self.hides_nothing.get_or_init(|| {
            unseen_needs(scope).next().is_none()
                && !has_stray_expression(self.analysis)
                && !scope.document.unread.sources.iter().any(needs_calc)
        })
    }

    pub fn view_of(self, path: &Path) -> Option<FileInDocument<'a, 'a>> {
        Some(FileInDocument { analysis: self.analysis, file: self.files.id(path)? })
    }

    /// Its files, each with its path.
    pub fn views(self) -> impl Iterator<Item = (FileInDocument<'a, 'a>, &'a Path)> {
        let paths = self.files.files.iter().map(|file| &*file.path);
        (0..).map(move |file| FileInDocument { analysis: self.analysis, file }).zip(paths)
    }

    /// `None` in the formulas of a configuration, which stand in no file.
    pub fn spot(self, place: Place) -> Option<Spot> {
        let offset = self.analysis.scope.files[place.file].span(place.token).start;
        Some(self.draft.spot(&self.files.files.get(place.file)?.path, offset))
    }

    /// Whether the file at `path` is one of those that the run is asked to work on.
    pub fn may_change(self, path: &Path) -> bool {
        self.draft.texts.0.contains_key(path)
    }

    /// The start of the original line that the byte at `offset` comes from.
    pub fn line_spot(self, path: &Path, offset: usize) -> Option<Spot> {
        let (spot, target) =
            (self.draft.spot(path, offset), self.draft.targets.iter().find(|target| target.file.path == path)?);
        Some(Spot { offset: line_start(&target.file.source.text, spot.offset), ..spot })
    }

    pub fn spot_at(self, path: &Path, offset: usize) -> Spot {
        self.draft.spot(path, offset)
    }
}
