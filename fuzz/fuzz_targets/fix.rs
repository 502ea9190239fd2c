//! `check --fix --unsafe-fixes` converges, and leaves no more errors than it found.
#![no_main]

use texcalc::{Options, Project, Severity, check};

fn fixed(text: &[u8]) -> Option<Vec<u8>> {
    Project::new().add("main.tex", text).fix(&Options::default(), true).ok()?.pop()?.result.ok()
}

fn mistakes(text: &[u8]) -> usize {
    check(text, &Options::default()).unwrap_or_default().iter().filter(|found| found.severity > Severity::Note).count()
}

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let text = [br"\documentclass{article}\newlength{\gap}\newcounter{step}\begin{document}", body].concat();
    // A corrected length that does not fit is left for a second run.
    let Some(twice) = fixed(&text).and_then(|once| fixed(&once)) else { return };
    assert!(mistakes(&twice) <= mistakes(&text));
    assert_eq!(fixed(&twice), Some(twice));
});
