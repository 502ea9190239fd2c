//! Whole files: the edits are in order, and a second run changes nothing.
#![no_main]

use texcalc::{Options, Target, check, rewrite};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((flags, text)) = data.split_last() else { return };
    let mut options = Options::default();
    let [round, assume_plain, inline, hoist_boxes, drop_calc, latex, whole] =
        std::array::from_fn(|bit| flags >> bit & 1 == 1);
    (options.round, options.assume_plain, options.inline) = (round, assume_plain, inline);
    (options.hoist_boxes, options.drop_calc) = (hoist_boxes, drop_calc);
    options.target = if latex { Target::Latex } else { Target::Etex };
    let text = [if whole { &br"\documentclass{article}"[..] } else { b"" }, text].concat();
    let Ok(once) = rewrite(&text, &options) else { return };
    assert!(once.edits.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start));
    assert_eq!(check(&text, &options).map(|found| found.iter().all(|one| one.span.end <= text.len())), Ok(true));
    assert_eq!(rewrite(&once.output, &options).map(|twice| twice.edits), Ok(Vec::new()));
});
