//! The names of files: when two are the same, and how they are shown.

use std::path::{MAIN_SEPARATOR, Path};

use bstr::ByteSlice;
use unicode_normalization::UnicodeNormalization;

use crate::syntax::readable;

/// What Windows may put before a path, and what stands for it in the usual spelling.
const VERBATIM_PREFIXES: [(&str, &str); 2] = [("//?/UNC/", "//"), ("//?/", "")];

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// `name` without the differences that TeX Live, Windows or macOS overlook: letter case, and how an accent is stored.
pub(crate) fn folded_name(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfd().collect() }
}

/// A path as git, TeX and GitHub spell it on every system: with `/` between its parts.
pub(crate) fn path_bytes(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes();
    if MAIN_SEPARATOR == '/' { bytes.to_vec() } else { with_slashes(bytes) }
}

fn with_slashes(windows_path: &[u8]) -> Vec<u8> {
    let path = windows_path.replace(r"\", "/");
    let usual =
        |(prefix, usual): &(&str, &str)| Some([usual.as_bytes(), path.strip_prefix(prefix.as_bytes())?].concat());
    VERBATIM_PREFIXES.iter().find_map(usual).unwrap_or(path)
}

/// A path as text for a message, not yet escaped.
pub(crate) fn path_text(path: &Path) -> String {
    let text = readable(&path_bytes(path));
    // A line that begins with `::` is a command to GitHub's runner.
    if text.trim_start().starts_with("::") { format!("./{text}") } else { text }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_windows_path_is_shown_with_slashes_and_without_its_prefix() {
        for (path, shown) in [
            (r"parts\one.tex", "parts/one.tex"),
            (r"\\?\C:\Users\a.tex", "C:/Users/a.tex"),
            (r"\\?\UNC\server\share\a.tex", "//server/share/a.tex"),
        ] {
            assert_eq!(super::with_slashes(path.as_bytes()), shown.as_bytes());
        }
    }
}
