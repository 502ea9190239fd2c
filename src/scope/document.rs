//! The files that TeX reads for one document.

use std::sync::Arc;

use super::includes::Include;
use super::source::Source;
use super::unread::UnreadFiles;

/// An index into [`Document::members`].
pub(crate) type FileId = usize;

/// A file in a document.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub source: Arc<Source>,
    /// Its includes in order, each with the members that it leads to.
    pub includes: Vec<(Include, Vec<FileId>)>,
}

/// A main file and all that it includes. Each file comes after the first that includes it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    pub members: Vec<Member>,
    /// Files of the project that TeX may read as well, in a way that we cannot follow.
    pub unread: Arc<UnreadFiles>,
    /// Whether the project is too large to tell who else uses the members.
    pub users_unseen: bool,
    /// Whether the project's packages are taken to have no users but its own documents.
    pub is_closed: bool,
}
