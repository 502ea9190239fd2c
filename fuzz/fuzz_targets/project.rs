//! Several files in memory: nothing panics, and a second run changes nothing.
#![no_main]

use texcalc::{Options, Project};

const NAMES: [&str; 4] = ["main.tex", "own.sty", "part.tex", "other/part.tex"];
const START: &[u8] = br"\documentclass{article}\usepackage{calc,own}\input{part}";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&flags, text)) = data.split_last() else { return };
    let (mut project, mut options) = (Project::new(), Options::default());
    [options.natural, options.with_packages, options.drop_calc] = std::array::from_fn(|bit| flags >> bit & 1 == 1);
    let text = [START, text].concat();
    for (name, content) in NAMES.into_iter().zip(text.split(|&byte| byte == b'|')) {
        project.add(name, content);
    }
    assert!(project.hover(NAMES[0], START.len() + usize::from(flags)).is_none_or(|found| found.span.end <= text.len()));
    for file in project.rewrite(&options).unwrap_or_default() {
        if let Ok(rewritten) = file.result {
            project.add(file.path, rewritten.output);
        }
    }
    let twice = project.rewrite(&options).unwrap_or_default();
    assert!(twice.into_iter().flat_map(|file| file.result).all(|rewritten| rewritten.edits.is_empty()));
});
