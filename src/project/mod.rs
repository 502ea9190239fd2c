//! Which files make which documents, and what holds for each. All files come through the [`Files`] trait.

mod change;
mod config;
mod document_files;
mod documents;
mod exclusions;
mod file;
mod file_report;
mod files;
mod fixing;
mod forgotten;
mod gather;
mod names;
mod options;
mod parallel;
mod paths;
mod review;
mod roots;
mod search_path;
mod unread_sites;
mod workspace;

pub(crate) use change::{Change, Stage};
pub(crate) use config::{Config, Engine, Format};
pub(crate) use document_files::DocumentFiles;
pub(crate) use file::File;
pub(crate) use file_report::{code_named, codes};
pub(crate) use files::{Entry, Files, InMemory, Overlay, ReadError};
pub(crate) use fixing::{FixChoice, Fixed, fix, review_again};
#[cfg(feature = "cli")]
pub(crate) use names::{folded_name, path_bytes};
pub(crate) use names::{has_extension, path_text};
pub(crate) use options::{ConfigChoice, Flags, Options, OptionsFinder, supply_assignments};
pub(crate) use parallel::each;
pub(crate) use review::{Reviewed, Target, is_wanted_in_folder, review};
pub(crate) use workspace::{Membership, Workspace};
