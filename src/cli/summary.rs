//! The few lines that end a run of `rewrite`.

use std::collections::BTreeMap;

use super::pipeline::Processed;
use super::terminal::counted;
use crate::rewrite::Code;

#[derive(Debug, Default)]
pub(super) struct Summary {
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

    pub fn add(&mut self, file: &Processed, changed: bool) {
        self.changed += usize::from(changed);
        for finding in file.report.findings.iter().filter(|finding| finding.site) {
            *self.sites.entry(finding.code).or_default() += 1;
            finding.flags.iter().for_each(|flag| *self.flags.entry(flag).or_default() += 1);
        }
    }

    pub fn lines(mut self, verbose: bool) -> Vec<String> {
        let mut take = |code: Code| self.sites.remove(&code).unwrap_or(0);
        let (folded, lowered, hoisted) = (take(Code::Folded), take(Code::Lowered), take(Code::Hoisted));
        let kept: usize = self.sites.values().sum();
        let mut lines = vec![format!(
            "{} of {} {}: {} folded, {lowered} lowered, {}{kept} kept",
            self.changed,
            counted(self.files, "file"),
            if self.preview { "would change" } else { "changed" },
            counted(folded, "site"),
            if hoisted > 0 { format!("{hoisted} hoisted, ") } else { String::new() },
        )];
        lines.extend(
            self.sites
                .iter()
                .map(|(code, count)| format!("  {count} kept [{}]: {}", code.entry().name, code.entry().summary)),
        );
        lines.extend(self.flags.iter().map(|(flag, count)| format!("  {flag} would rewrite {count} of the kept")));
        lines.extend((kept > 0 && !verbose).then(|| "  --verbose lists the kept sites".into()));
        let confirmed = format!(
            "typeset {}: this confirms their pages, not sites that never ran in them",
            counted(self.verified, "document")
        );
        lines.extend((self.verified > 0).then_some(confirmed));
        lines
    }
}
