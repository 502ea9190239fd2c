//! Replaces a file so that it is at every moment wholly old or wholly new.

use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::disk::read_regular;

/// Replaces the content `old` of `path`, which has no links in it, by `new`.
pub(super) fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    prepare(path, old, new)?.persist(path).map(drop).map_err(|failure| failure.error)
}

/// A file beside `path` that is ready to take its place.
fn prepare(path: &Path, old: &[u8], new: &[u8]) -> io::Result<NamedTempFile> {
    let metadata = path.metadata()?;
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::nlink(&metadata) > 1 {
        return Err(io::Error::other("it has other hard links, which an atomic write would leave with the old text"));
    }
    let mut temporary =
        tempfile::Builder::new().prefix(".texcalc-").suffix(".tmp").tempfile_in(path.parent().unwrap_or(path))?;
    temporary.as_file_mut().write_all(new)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; anyone else keeps at least the group, if they are in it.
        let _ = fchown(temporary.as_file(), Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(temporary.as_file(), None, Some(metadata.gid())));
    }
    temporary.as_file().set_permissions(metadata.permissions())?;
    temporary.as_file().sync_data()?;
    if read_regular(path)? != old {
        return Err(io::Error::other("it changed while texcalc was working on it"));
    }
    Ok(temporary)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_file_that_changed_meanwhile_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("paper.tex");
        std::fs::write(&path, "edited").unwrap();
        assert!(super::replace(&path, b"read", b"new").unwrap_err().to_string().contains("changed"));
        assert_eq!(std::fs::read(&path).unwrap(), b"edited");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
