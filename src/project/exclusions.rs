//! The paths that `exclude` leaves out.

use std::path::{MAIN_SEPARATOR, Path};

use globset::GlobBuilder;
use regex_lite::Regex;

/// globset translates each glob. Its own matcher is not used, because it would be a quarter of the web page's size.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exclusions(Vec<Regex>);

impl Exclusions {
    /// As in `.gitignore`, a pattern without a slash matches at any depth, and a folder stands for all in it.
    pub fn add(&mut self, pattern: &str) -> Result<(), String> {
        let pattern = pattern.trim_end_matches('/');
        let anchored = if pattern.contains('/') {
            pattern.trim_start_matches("./").trim_start_matches('/').to_owned()
        } else {
            format!("**/{pattern}")
        };
        let refusal = |why: String| format!("`{pattern}` is not a glob: {why}");
        for text in [format!("{anchored}/**"), anchored] {
            let glob = GlobBuilder::new(&text).literal_separator(true).build();
            let glob = glob.map_err(|error| refusal(error.kind().to_string()))?;
            let expression = glob.regex().replacen("(?-u)", "(?s)", 1);
            self.0.push(Regex::new(&expression).map_err(|error| refusal(error.to_string()))?);
        }
        Ok(())
    }

    pub fn cover(&self, path: &Path) -> bool {
        // The translation speaks of bytes, so each byte becomes one character.
        let character = |&byte: &u8| if char::from(byte) == MAIN_SEPARATOR { '/' } else { char::from(byte) };
        let text: String = path.as_os_str().as_encoded_bytes().iter().map(character).collect();
        self.0.iter().any(|expression| expression.is_match(&text))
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
