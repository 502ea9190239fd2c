//! The project's files with some changes made, in memory.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffTag};

use crate::finding::Edit;
use crate::project::{Files, InMemory, Options, Overlay, Reviewed, Target, Workspace, review};
use crate::rewrite::{Settings, SiteChoices, Switches};

#[derive(Clone)]
pub(super) struct Draft<'a> {
    saved: &'a dyn Files,
    targets: &'a [Target],
    /// The stored bytes of every target.
    pub texts: InMemory,
}

impl<'a> Draft<'a> {
    pub fn unchanged(saved: &'a dyn Files, targets: &'a [Target]) -> Self {
        let text = |target: &Target| (target.file.path.clone(), target.file.stored(&target.file.source.text));
        Self { saved, targets, texts: InMemory(targets.iter().map(text).collect()) }
    }

    /// What becomes of each site under `switches`; or of those in `choices`, each under its own.
    pub fn review(&self, switches: Switches, choices: Option<SiteChoices>) -> Vec<Reviewed> {
        let (files, choices) = (Overlay { unsaved: &self.texts, saved: self.saved }, choices.map(Arc::new));
        let (workspace, mut changed_options) = (Workspace::new(&files), FxHashMap::default());
        let mut current = |target: &Target| {
            let options = changed_options.entry(Arc::as_ptr(&target.options)).or_insert_with(|| {
                let settings = Settings {
                    switches,
                    choices: choices.clone(),
                    drop_calc: false,
                    ..target.options.settings.clone()
                };
                let mut options = Options::clone(&target.options);
                options.settings = settings;
                Arc::new(options)
            });
            Some(Target {
                file: workspace.load(&target.file.path).ok()?,
                options: Arc::clone(options),
                ..target.clone()
            })
        };
        let targets = self.targets.iter().filter_map(&mut current).collect();
        review(&workspace, targets, &|_| ())
    }

    /// The draft with the edits of `files` made, which are reviews of this one.
    pub fn edited(&self, files: &[Reviewed]) -> Self {
        let mut edited = self.clone();
        for file in files.iter().filter(|file| file.report.has_changes()) {
            edited.texts.0.insert(file.target.file.path.clone(), file.target.file.stored(&file.edited_text()));
        }
        edited
    }
}

/// The edits, each of whole lines, that make `new` of `old`.
pub(super) fn edits_between(old: &[u8], new: &[u8]) -> Vec<Edit> {
    let [old_lines, new_lines] = [old, new].map(|text| text.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let (mut edits, mut offset) = (Vec::new(), 0);
    for operation in similar::capture_diff_slices(Algorithm::Patience, &old_lines, &new_lines) {
        let (tag, before, after) = operation.as_tag_tuple();
        let start = offset;
        offset += old_lines[before].iter().map(|line| line.len()).sum::<usize>();
        edits.extend((tag != DiffTag::Equal).then(|| Edit { span: start..offset, text: new_lines[after].concat() }));
    }
    edits
}
