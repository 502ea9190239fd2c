//! The folders that `TEXINPUTS` adds to TeX's search, from the environment or from a `latexmkrc`.

use std::path::{Path, PathBuf};

use super::paths::Paths;
use crate::limits;
use crate::syntax::readable;

const LATEXMK_FILES: [&str; 2] = ["latexmkrc", ".latexmkrc"];
/// How a `latexmkrc` begins to name an environment variable.
const PERL_VARIABLE: &str = "$ENV{";
const SEPARATORS: &[char] = if cfg!(windows) { &[';'] } else { &[':', ';'] };

/// The folders that TeX searches when it is run in `start`.
pub(super) fn search_path(paths: &Paths, start: &Path) -> Vec<PathBuf> {
    let scripts = LATEXMK_FILES.iter().filter_map(|name| paths.load(&paths.file(start, name, &[""])?).ok());
    let scripts: Vec<String> = scripts.map(|script| readable(&script.source.text)).collect();
    let values = scripts.iter().flat_map(|script| script.split(['\r', '\n'])).flat_map(texinputs_in);
    let variable = |name: &str| match name {
        // Windows has no `HOME`, and TeX Live then takes the user's profile.
        "HOME" => paths.files.variable(name).or_else(|| paths.files.variable("USERPROFILE")),
        _ => paths.files.variable(name),
    };
    let mut folders = Vec::new();
    for value in values.map(|value| value.replace(PERL_VARIABLE, "${")).chain(variable("TEXINPUTS")) {
        let value = shellexpand::env_with_context_no_errors(&value, variable);
        for entry in value.split(SEPARATORS).filter(|entry| !entry.is_empty()) {
            folders.extend(folders_of(paths, start, &shellexpand::tilde_with_context(entry, || variable("HOME"))));
        }
    }
    folders
}

/// The quoted texts in a line such as `ensure_path('TEXINPUTS', './sty//');`. The file is read, never run.
fn texinputs_in(line: &str) -> impl Iterator<Item = &str> {
    let code = line.split('#').next().filter(|code| code.contains("TEXINPUTS")).unwrap_or_default();
    code.split(['\'', '"']).skip(1).step_by(2).filter(|text| *text != "TEXINPUTS")
}

/// An entry that ends in `//` stands for all the folders below it, too.
fn folders_of(paths: &Paths, start: &Path, entry: &str) -> Vec<PathBuf> {
    let Some(folder) = paths.folder(start, entry) else { return Vec::new() };
    let tree = entry.ends_with("//").then(|| paths.tree(&folder, limits::PARENT_ENTRIES)).flatten();
    std::iter::once(folder).chain(tree.iter().flat_map(|tree| tree.folders.iter().cloned())).collect()
}
