//! The paths that `exclude` leaves out.

use std::path::Path;

use globset::{GlobBuilder, GlobMatcher};

#[derive(Clone, Debug, Default)]
pub(crate) struct Exclusions(Vec<GlobMatcher>);

impl Exclusions {
    /// As in `.gitignore`, a pattern without a slash matches at any depth, and a folder stands for all in it.
    pub fn add(&mut self, pattern: &str) -> Result<(), String> {
        let pattern = pattern.trim_end_matches('/');
        let anchored = if pattern.contains('/') {
            pattern.trim_start_matches("./").trim_start_matches('/').to_owned()
        } else {
            format!("**/{pattern}")
        };
        for text in [format!("{anchored}/**"), anchored] {
            let glob = GlobBuilder::new(&text).literal_separator(true).build();
            self.0
                .push(glob.map_err(|error| format!("`{pattern}` is not a glob: {}", error.kind()))?.compile_matcher());
        }
        Ok(())
    }

    pub fn cover(&self, path: &Path) -> bool {
        self.0.iter().any(|glob| glob.is_match(path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs_match_as_in_gitignore() {
        let cases = [
            ("build", "a/build/b.tex", "a/builder/b.tex"),
            ("drafts/*.tex", "drafts/a.tex", "drafts/old/a.tex"),
            ("{één,[x-z]?}.tex", "a/één.tex", "a/een.tex"),
            ("[!a]+b.tex", "c+b.tex", "a+b.tex"),
        ];
        for (pattern, covered, other) in cases {
            let mut exclusions = Exclusions::default();
            exclusions.add(pattern).unwrap();
            assert!(exclusions.cover(Path::new(covered)) && !exclusions.cover(Path::new(other)), "{pattern}");
        }
    }
}
