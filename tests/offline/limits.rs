//! Input that is built to exhaust the stack, memory or patience.

use crate::common::{Folder, document};

/// A site after the hostile text must still be rewritten.
fn survives(hostile: &str, said: &str) {
    let folder = Folder::new(&[("a.tex", &document(&format!("\\hspace{{1pt*2}}{hostile}")))]);
    let run = folder.run(&["rewrite", "--inline", "--hoist-boxes", "--drop-calc", "--target", "latex"]);
    assert!(run.status == 0 && run.stderr.contains(said), "{}", &run.stderr[..run.stderr.len().min(500)]);
    assert!(folder.read("a.tex").contains(r"\hspace{2pt}"));
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in [("(", ")"), (r"\maxof{1em}{", "}"), (r"\dimexpr", r"\relax"), (r"\number", ""), (r"\wd", "")]
    {
        survives(&format!(r"\hspace{{1pt+{}1em{}}}", open.repeat(3000), close.repeat(3000)), "[limit]");
    }
    survives(&format!(r"\hspace{{{}1em}}", "1em+".repeat(20_000)), "[limit]");
    survives(&format!("{}{}", r"\hspace{".repeat(50_000), "}".repeat(50_000)), "0 kept");
    survives(&format!(r"\begin{{tabular}}{{{}l{}}}", "*{1}{".repeat(20_000), "}".repeat(20_000)), "0 kept");
}

#[test]
fn growth_is_refused() {
    let alternating = (0..40).fold(r"\parskip".to_owned(), |inner, level| {
        format!(r"\{}of{{{inner}+1pt}}{{1em}}", ["max", "min"][level % 2])
    });
    survives(&format!(r"\hspace{{{alternating}}}"), "[no-exact-form]");
    survives(&format!(r"\hspace{{\parskip{}}}", "/3*5".repeat(60)), "[no-exact-form]");
    let name = |level: usize| format!(r"\m{}", "a".repeat(level + 1));
    let doubling: Vec<_> =
        (0..60).map(|level| format!(r"\def{}{{{next}+{next}}}", name(level), next = name(level + 1))).collect();
    survives(&format!(r"{}\def{}{{1em}}\hspace{{\ma*2}}", doubling.concat(), name(60)), "[limit]");
    let choices: Vec<_> =
        (0..40).map(|level| format!(r"\def{0}{{1em}}\ifodd\time\def{0}{{\hsize}}\fi", name(level))).collect();
    survives(
        &format!(r"{}\hspace{{{}}}", choices.concat(), (0..40).map(name).collect::<Vec<_>>().join("+")),
        "[limit]",
    );
}

#[test]
fn thousands_of_openings_are_harmless() {
    for opening in [
        "{",
        r"\makebox[",
        r"\url{",
        r"\verb",
        r"{\begin{verbatim}",
        r"\def\a{",
        r"\hspace{",
        r"\ifx",
        r"\begin{a}",
        r"\detokenize{",
        r"\csname",
    ] {
        survives(&opening.repeat(20_000), "1 site folded");
    }
}

#[test]
fn includes_that_are_too_deep_keep_the_document() {
    let folder = Folder::new(&[("0.tex", r"\documentclass{article}\hspace{1pt*2}\input{1}")]);
    for level in 1..80 {
        folder.write(&format!("{level}.tex"), format!(r"\input{{{}}}", level + 1));
    }
    assert!(folder.run(&["rewrite"]).stderr.contains("[limit]"));
}

#[test]
fn a_huge_file_is_refused() {
    let folder = Folder::new(&[]);
    std::fs::File::create(folder.path("a.tex")).unwrap().set_len(1 << 30).unwrap();
    let run = folder.run(&["check", "a.tex"]);
    assert!(run.status == 2 && run.stderr.contains("larger than 256 MiB"), "{}", run.stderr);
}
