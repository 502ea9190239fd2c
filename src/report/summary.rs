//! The few lines that end a run of `rewrite`.

use std::collections::BTreeMap;

use super::text::counted;
use crate::finding::Code;
use crate::project::Reviewed;
use crate::rewrite::outcomes;

#[derive(Debug, Default)]
pub(crate) struct Summary {
    files: usize,
    changed: usize,
    preview: bool,
    /// How many documents `--verify` typeset.
    verified: usize,
    sites: BTreeMap<Code, usize>,
    flags: BTreeMap<&'static str, usize>,
}

impl Summary {
    pub fn new(files: usize, preview: bool, verified: usize) -> Self {
        Self { files, preview, verified, ..Self::default() }
    }

    pub fn add(&mut self, file: &Reviewed) {
        self.changed += usize::from(file.report.has_changes());
        for finding in file.report.findings.iter().filter(|finding| finding.site) {
            *self.sites.entry(finding.code).or_default() += 1;
            finding.flags.iter().for_each(|flag| *self.flags.entry(flag).or_default() += 1);
        }
    }

    pub fn lines(mut self, verbose: bool) -> Vec<String> {
        let mut take = |code: Code| self.sites.remove(&code).unwrap_or(0);
        let (folded, lowered, hoisted) = (take(outcomes::FOLDED), take(outcomes::LOWERED), take(outcomes::HOISTED));
        let kept: usize = self.sites.values().sum();
        let mut lines = vec![format!(
            "{} of {} {}: {} folded, {lowered} lowered, {}{kept} kept",
            self.changed,
            counted(self.files, "file"),
            if self.preview { "would change" } else { "changed" },
            counted(folded, "expression"),
            if hoisted > 0 { format!("{hoisted} hoisted, ") } else { String::new() },
        )];
        lines
            .extend(self.sites.iter().map(|(code, count)| format!("  {count} kept [{}]: {}", code.name, code.summary)));
        lines.extend(self.flags.iter().map(|(flag, count)| format!("  {flag} would rewrite {count} of the kept")));
        lines.extend((kept > 0 && !verbose).then(|| "  --verbose lists the kept expressions".into()));
        let confirmed = format!(
            "typeset {}: this confirms their pages, not expressions that never ran in them",
            counted(self.verified, "document")
        );
        lines.extend((self.verified > 0).then_some(confirmed));
        lines
    }
}
