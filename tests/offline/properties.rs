//! What holds for any input.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use texcalc::{Bindings, Evaluation, Options, Target, check, evaluate, rewrite};

/// The words of the fuzzers' dictionary, from which LaTeX-like texts are built.
fn words() -> Vec<String> {
    let lines = include_str!("../../fuzz/latex.dict").lines().filter(|line| line.starts_with('"'));
    lines
        .map(|line| line[1..line.len() - 1].replace(r"\x0a", "\n").replace(r"\\", "\\").replace(r"\x22", "\""))
        .collect()
}

fn texts() -> impl Strategy<Value = Vec<u8>> {
    let soup = |length: usize| {
        prop::collection::vec(prop::sample::select(words()), 0..length).prop_map(|words| words.concat())
    };
    let around_a_site = (soup(12), soup(8), soup(12))
        .prop_map(|(before, inside, after)| format!(r"{before}\hspace{{1em+{inside}}}{after}\hspace{{1pt*2}}"));
    prop_oneof![any::<Vec<u8>>(), soup(60).prop_map(String::into_bytes), around_a_site.prop_map(String::into_bytes)]
}

fn options() -> impl Strategy<Value = Options> {
    (any::<[bool; 6]>(), prop::sample::select(&[Target::Etex, Target::Latex, Target::Plain])).prop_map(
        |(switches, target)| {
            let mut options = Options::default();
            [
                options.round,
                options.assume_plain,
                options.inline,
                options.hoist_boxes,
                options.drop_calc,
                options.package,
            ] = switches;
            options.target = target;
            options
        },
    )
}

/// A NUL or a byte-order mark of UTF-16 may get a file refused.
fn is_text(bytes: &[u8]) -> bool {
    !bytes.contains(&0) && !matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_byte_outside_the_edits_is_kept(text in texts(), options in options()) {
        prop_assume!(is_text(&text));
        let result = rewrite(&text, &options).unwrap();
        let (mut patched, mut at) = (Vec::new(), 0);
        for edit in &result.edits {
            patched.extend([&text[at..edit.span.start], &edit.replacement].concat());
            at = edit.span.end;
        }
        patched.extend(&text[at..]);
        prop_assert_eq!(patched, result.output);
        prop_assert!(check(&text, &options).unwrap().iter().all(|diagnostic| text.get(diagnostic.span.clone()).is_some()));
    }

    #[test]
    fn a_second_run_changes_nothing(text in texts(), options in options()) {
        prop_assume!(is_text(&text));
        let once = rewrite(&text, &options).unwrap();
        prop_assert_eq!(rewrite(&once.output, &options).unwrap().edits, [], "{}", String::from_utf8_lossy(&text));
    }

    #[test]
    fn an_error_in_an_expression_lies_within_it(text in texts()) {
        let text = String::from_utf8_lossy(&text);
        prop_assert!(evaluate(&text, None, &Bindings::default()).err().and_then(|error| error.span).is_none_or(|span| span.end <= text.len()));
    }

    #[test]
    fn a_printed_value_scans_back(sp in -(1 << 30) + 1..1 << 30, unit in "pt|in|pc|cm|mm|bp|dd|cc|sp") {
        let size = |text: &str| match evaluate(text, None, &Bindings::default()) {
            Ok(Evaluation::Value(value)) => (value.scaled_points(), value.to_string()),
            other => panic!("{text}: {other:?}"),
        };
        prop_assert_eq!(size(&size(&format!("{sp}sp")).1).0, Some(sp));
        let folded = rewrite(format!(r"\hspace{{0{unit}+{sp}sp}}").as_bytes(), &Options::default()).unwrap().edits.remove(0).replacement;
        prop_assert_eq!(size(str::from_utf8(&folded).unwrap()).0, Some(sp));
    }
}

#[test]
fn what_fuzzing_found_is_left_alone_by_a_second_run() {
    let mut options = Options::default();
    (options.hoist_boxes, options.drop_calc) = (true, true);
    for body in [
        r"{{\rule{\textwidth/2}\end=rule.code={\rule{#1/2}/rule=3em}}",
        r"\newcommand{\setlength{}{\widthof{}}}\usepackage{calc}",
    ] {
        let once = rewrite(format!(r"\documentclass{{article}}{body}").as_bytes(), &options).unwrap();
        assert_eq!(rewrite(&once.output, &options).unwrap().edits, [], "{body}");
    }
}

#[test]
fn a_repair_that_does_not_help_is_not_made() {
    let text = br"\documentclass{article}\newlength{\gap}\begin{document}\hspace{\string\gap*3}";
    let mut fixed = texcalc::Project::new().add("main.tex", &text[..]).fix(&Options::default(), true).unwrap();
    assert_eq!(fixed.remove(0).result.unwrap(), text);
}
