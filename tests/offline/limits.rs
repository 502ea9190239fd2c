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
        survives(&opening.repeat(20_000), "1 expression folded");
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

fn numbered(count: usize, text: impl Fn(usize, &str, &str) -> String) -> String {
    let name = |number: usize| {
        format!(r"\q{}", number.to_string().bytes().map(|digit| char::from(digit + 49)).collect::<String>())
    };
    (0..count).map(|number| text(number, &name(number), &name(number + 1))).collect()
}

#[test]
fn many_texts_in_many_places_are_refused() {
    let redefinitions =
        |count: usize| numbered(count, |n, _, _| format!(r"\ifodd\time\def\pad{{{n}\fboxsep}}\fi\hspace{{\pad+1em}}"));
    survives(&redefinitions(50), "50 lowered, 0 kept");
    survives(&redefinitions(2000), "2000 kept [limit]");
    let calls = numbered(2000, |n, _, _| format!(r"\pad{{{n}\fboxsep}}"));
    survives(&format!(r"\def\pad#1{{\hspace{{#1+1em}}}}{calls}"), "1 lowered, 0 kept");
    survives(&format!(r"\def\pad#1{{{}}}{calls}", r"\hspace{#1+1em}".repeat(2000)), "2000 kept [limit]");
    survives(&r"\def\pad#1{\hspace{#1+1em}}\pad{1em}".repeat(5000), "5000 lowered, 0 kept");
}

#[test]
fn a_long_chain_of_macros_is_followed_or_refused() {
    let values = numbered(300, |_, name, next| format!(r"\def{next}{{{name}}}\hspace{{{next}+1em}}"));
    survives(&format!(r"\def\qa{{1em}}{values}"), "200 lowered, 100 kept");
    let calls = numbered(5000, |_, name, next| format!(r"\def{next}{{{name}\hspace{{\maxof{{\hsize}}{{1em}}}}}}"));
    survives(&calls, "5000 lowered, 0 kept");
    survives(&format!(r"{calls}\section{{\qcaaa}}"), "2000 kept [fragile-context]");
}

#[test]
fn a_statement_that_calls_itself_ends() {
    for body in [r"\pad", r"\pad\pad", r"1em#\pad\x{\pad+1pt}", r"{\pad}", r"\relax\pad x"] {
        let run = Folder::new(&[]).pipe(&["eval"], &format!("\\newcommand{{\\pad}}{{{body}}}\\pad\n7/2\n"));
        assert!(run.status == 1 && run.stderr.contains("[limit]") && run.stdout == "3\n", "{body}: {run:?}");
    }
}

#[test]
fn too_many_names_that_are_put_together_keep_the_document() {
    for (count, said) in [(10, "1 expression folded"), (3000, "[limit]")] {
        let main = format!(r"\documentclass{{article}}\hspace{{1pt*2}}{}", r"\input{parts/\n}".repeat(count));
        let folder = Folder::new(&[("main.tex", &main)]);
        (0..100).for_each(|number| folder.write(&format!("parts/{number}.tex"), ""));
        assert!(folder.run(&["rewrite"]).stderr.contains(said));
    }
}

#[test]
fn thousands_of_mistakes_are_all_checked() {
    let table = "\\begin{tabular}{p{.5\\linewidth}p{.5\\linewidth}}a&b\\end{tabular}\n\n";
    for (mistake, code) in [(table, "[table-too-wide]"), (r"\def\never{\vspace{1}}", "[missing-unit]")] {
        let text = format!(r"\documentclass{{article}}\begin{{document}}{}", mistake.repeat(5000));
        let run = Folder::new(&[]).pipe(&["check", "--format", "concise", "-"], &text);
        assert_eq!(run.stdout.matches(code).count(), 5000);
    }
}

#[test]
fn what_a_file_sets_is_unknown_once_it_is_no_longer_read() {
    for (readings, is_reported) in [(1, true), (20, false)] {
        let main = format!(
            r"\documentclass{{article}}{}\begin{{document}}\noindent\rule{{15cm}}{{1pt}}\end{{document}}",
            r"\input{wider}".repeat(readings)
        );
        let folder = Folder::new(&[("main.tex", &main), ("wider.tex", r"\addtolength{\textwidth}{2mm}")]);
        assert_eq!(folder.run(&["check"]).stdout.contains("[box-too-wide]"), is_reported);
    }
}

#[test]
fn a_box_in_a_macro_is_repaired_once_for_thousands_of_calls() {
    let text = |width: &str, call: &str| {
        let calls = format!("{call}\n\n").repeat(5000);
        format!(r"\documentclass{{article}}\newcommand{{\bar}}{{\rule{{{width}}}{{1pt}}}}\begin{{document}}{calls}")
    };
    let folder = Folder::new(&[("a.tex", &text("20cm", r"\bar"))]);
    assert!(folder.run(&["check", "--format", "json"]).stdout.len() < 5000 * 1000);
    folder.run(&["check", "--fix", "--unsafe-fixes"]);
    assert!(folder.read("a.tex") == text(r"\linewidth", r"\noindent\bar"));
}
