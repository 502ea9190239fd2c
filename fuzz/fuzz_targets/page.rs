//! Follows the page through any options of a class, keys of geometry and body: nothing panics.
#![no_main]

use texcalc::{Options, Project};

/// A PostScript picture, which the body may include as `a`.
const PICTURE: &str = "%!PS\n%%BoundingBox: 0 0 500 300\n";
/// What stands before each of the three parts of the input.
const FRAME: [&[u8]; 3] = [br"\documentclass", br"\usepackage{graphicx}\usepackage[", br"]{geometry}\begin{document}"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let parts = FRAME.into_iter().zip(data.splitn(FRAME.len(), |&byte| byte == b'|'));
    let text: Vec<u8> = parts.flat_map(|(before, part)| [before, part].concat()).collect();
    let mut project = Project::new();
    project.add("main.tex", &text[..]).add("a.eps", PICTURE);
    let checked = project.check(&Options::default()).unwrap_or_default();
    for diagnostic in checked.into_iter().flat_map(|file| file.result).flatten() {
        assert!(diagnostic.fix.is_none_or(|fix| text.get(fix.edit.span).is_some()));
        std::hint::black_box(project.hover("main.tex", diagnostic.span.start));
    }
});
