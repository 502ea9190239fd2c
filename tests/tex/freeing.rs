//! `migrate` frees projects, writes what a person would, and says what it has not done.

use rayon::prelude::*;

use crate::common::{Folder, document, listed_documents, repository};
use crate::engine::{are_near, pages_of_build};

fn case(name: &str) -> Folder {
    Folder::copy_of(&repository().join("tests/documents/migration").join(name))
}

fn all_text(folder: &Folder) -> String {
    folder.contents().into_iter().map(|(_, text)| text).collect()
}

#[test]
#[ignore = "needs TeX"]
fn each_case_leaves_calc_and_keeps_its_pages() {
    listed_documents("migration").par_iter().for_each(|listed| {
        let folder = Folder::copy_of(&listed.folder);
        let before = pages_of_build(&folder, listed);
        let run = folder.run(&["migrate"]);
        assert!(run.status == 0 && !run.stderr.contains("calc stays"), "{}: {}", listed.folder.display(), run.stderr);
        assert!(are_near(&before, &pages_of_build(&folder, listed)), "{}", listed.folder.display());
    });
}

#[test]
#[ignore = "needs TeX"]
fn the_source_and_the_summary_read_as_a_person_would_write_them() {
    let cases = [
        (
            "glueexpr-1",
            r"{\dimexpr\paperwidth-\bleed\relax}",
            r"nothing uses them; they now take plain values: `\trimmarks`",
        ),
        ("unused-macro-1", r"{\dimexpr\linewidth-#1\relax}", r"`\inset`"),
        ("hoist-ugly-1", r"\ht\sh@top+\dp\sh@top", "TeX confirmed 1"),
        ("tikz-key-1", r"text width=\panelwidth-2em]", "TeX confirmed 1"),
        ("orphan-comment-1", "{article}\n\\usepackage{xcolor}", "TeX confirmed 1"),
        ("engine-1", r"\dimexpr", "typeset with xelatex, since pdflatex fails"),
        ("shell-escape-1", r"\dimexpr", "TeX confirmed 1"),
        ("dtx-1", r"\RequirePackage{calc}", "src/tiles.dtx:4"),
    ];
    cases.par_iter().for_each(|(name, source, summary)| {
        let folder = case(name);
        let run = folder.run(&["migrate"]);
        assert!(
            all_text(&folder).contains(source) && run.stderr.contains(summary),
            "{name}: {}{}",
            all_text(&folder),
            run.stderr
        );
    });
}

#[test]
#[ignore = "needs TeX"]
fn a_package_declares_a_private_length_where_calc_was_loaded_and_uses_it_again() {
    let package = "\\ProvidesPackage{own}\n\\RequirePackage{calc}\n\\newcommand\\pad[1]{\\hspace{\\widthof{#1}*2}\\hspace{\\widthof{x#1}}}\n";
    let folder = Folder::new(&[("main.tex", &document(r"\usepackage{own}<BODY>a\pad{b}c")), ("own.sty", package)]);
    folder.run(&["migrate"]);
    assert!(
        folder.read("own.sty").starts_with("\\ProvidesPackage{own}\n\\newlength{\\own@width}\n\\newcommand"),
        "{}",
        folder.read("own.sty")
    );
}

#[test]
#[ignore = "needs TeX"]
fn thirds_that_may_not_be_rounded_up_become_shares_and_one_dimexpr_is_enough() {
    let body = r"\iftrue\noindent\parbox{\linewidth/3}{a}\fi\rule{\dimexpr\linewidth-1cm\relax-2pt}{1pt}";
    let folder = Folder::new(&[("main.tex", &document(body))]);
    folder.run(&["migrate"]);
    let main = folder.read("main.tex");
    assert!(main.contains(r"{0.33333\linewidth}") && main.contains(r"{\dimexpr\linewidth-1cm-2pt\relax}"), "{main}");
}

#[test]
#[ignore = "needs TeX"]
fn a_document_that_fails_gets_what_reading_proves() {
    let folder = Folder::new(&[("main.tex", &document(r"\hspace{\parindent+1pt}\nonsense"))]);
    let run = folder.run(&["migrate"]);
    assert!(run.status == 2 && run.stderr.contains("proved by reading and not confirmed"), "{}", run.stderr);
    assert!(!folder.read("main.tex").contains("calc"));
}

#[test]
#[ignore = "needs TeX"]
fn migrate_is_never_silent_and_takes_a_file_that_is_named() {
    let folder = Folder::new(&[(".gitignore", "*.tex"), ("main.tex", &document(r"a\hspace{1pt+2pt}b"))]);
    let run = folder.run(&["migrate"]);
    assert!(run.status == 2 && run.stderr.contains("no .tex") && run.stderr.contains("--no-ignore"), "{}", run.stderr);
    assert_eq!(folder.run(&["migrate", "--main", "main.tex"]).status, 0);
    assert!(!folder.read("main.tex").contains("calc"));
}

#[test]
#[ignore = "needs TeX"]
fn each_piece_of_advice_frees_the_document_when_it_is_followed() {
    // The text, the advice, and the edit that follows it.
    let cases = [
        (r"a\iffalse\mystery{\jot*2}\fi", "let a document run", (r"\iffalse", r"\iftrue")),
        (
            r"\newcommand{\wide}{\widthof{ab}}a\hspace{\wide}b",
            "set a length of your own",
            (r"\newcommand{\wide}{\widthof{ab}}", r"\newlength{\wide}\settowidth{\wide}{ab}"),
        ),
    ];
    for (text, advice, (old, new)) in cases {
        let text = document(&format!(r"\def\mystery#1{{\def\x{{#1}}\hspace\x}}<BODY>{text}"));
        let folder = Folder::new(&[("main.tex", &text)]);
        let run = folder.run(&["migrate"]);
        assert!(run.stderr.contains(advice) && !run.stderr.contains(r"\texcalc"), "{}", run.stderr);
        folder.write("main.tex", folder.read("main.tex").replace(old, new));
        let run = folder.run(&["migrate"]);
        assert!(run.status == 0 && !folder.read("main.tex").contains("{calc}"), "{}", run.stderr);
    }
}

#[test]
#[ignore = "needs TeX"]
fn another_engine_is_tried_in_the_folder_above_too() {
    let main = r"\documentclass{article}\usepackage{calc}\usepackage{calc}\begin{document}≈\hspace{1em*2}\input{parts/one}\end{document}";
    let folder = Folder::new(&[("out/main.tex", main), ("parts/one.tex", "a")]);
    let run = folder.run(&["migrate"]);
    assert!(run.status == 0 && run.stderr.contains("typeset with xelatex"), "{}", run.stderr);
    assert!(
        run.stderr.contains("calc is removed from:\n  out/main.tex\n") && !run.stderr.contains("main.tex\n  out/main")
    );
}
