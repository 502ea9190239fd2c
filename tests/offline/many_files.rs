//! A run over many files, which analyzes only the documents that may hold a site.

use crate::common::{Folder, cases, document};

const MAIN: &str = r"\documentclass{article}\newlength{\gutter}\setlength{\gutter}{4mm}";

/// A folder with `files`, and with so many others that a run is one over many.
fn archive(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new(files);
    for number in 0..200 {
        folder.write(&format!("archive/{number}/main.tex"), r"\documentclass{article}\input{intro}");
    }
    folder
}

#[test]
fn every_recorded_case_gets_the_result_that_it_gets_alone() {
    let folder = archive(&[]);
    let plain: Vec<_> = cases().into_iter().filter(|case| case.flags.is_empty()).collect();
    let name = |number: usize| format!("archive/{number}/case.tex");
    for (number, case) in plain.iter().enumerate() {
        folder.write(&name(number), document(case.before));
    }
    assert_eq!(folder.run(&["rewrite"]).status, 0);
    for (number, case) in plain.iter().enumerate() {
        assert_eq!(folder.read(&name(number)), folder.pipe(&["rewrite", "-"], &document(case.before)).stdout);
    }
}

#[test]
fn a_site_is_found_through_a_file_that_is_not_asked_for() {
    let main = format!(r"{MAIN}\newcommand{{\pad}}[1]{{#1\hspace{{#1}}}}\input{{calls}}");
    let folder = archive(&[("a/main.tex", &main), ("a/calls.tex", r"\pad{\gutter+1pt}")]);
    assert_eq!(folder.run(&["rewrite", "archive", "a/main.tex"]).status, 0);
    assert!(folder.read("a/main.tex").contains(r"\hspace{\dimexpr#1\relax}"));
}

#[test]
fn a_file_with_any_name_is_rewritten_if_it_is_named() {
    let folder = archive(&[("a/figure.tikz", r"\hspace{1pt*2}")]);
    assert_eq!(folder.run(&["rewrite", "archive", "a/figure.tikz"]).status, 0);
    assert_eq!(folder.read("a/figure.tikz"), r"\hspace{2pt}");
}

#[test]
fn each_paper_in_an_archive_has_its_own_files_and_those_that_it_climbs_to() {
    let site = r"\hspace{\gutter*2}";
    let folder = archive(&[
        ("archive/a/main.tex", &format!(r"{MAIN}\input{{intro}}\input{{../common/one}}\input{{../common/two}}")),
        ("archive/a/intro.tex", site),
        ("archive/b/main.tex", r"\documentclass{article}\lstinputlisting{../common/two.tex}"),
        ("archive/7/intro.tex", site),
        ("archive/common/one.tex", site),
        ("archive/common/two.tex", site),
    ]);
    assert_eq!(folder.run(&["rewrite"]).status, 0);
    let texts =
        ["a/intro", "7/intro", "common/one", "common/two"].map(|name| folder.read(&format!("archive/{name}.tex")));
    assert_eq!(texts, [r"\hspace{2\gutter}", site, r"\hspace{2\gutter}", site]);
}

#[test]
fn a_document_without_an_expression_still_has_a_say() {
    let (one, part) = (r"\documentclass{article}\def\gap{1em+1ex}\gap\input{part}", r"\hspace{\gap}");
    for (two, expected) in [("", r"\hspace{\dimexpr\gap\relax}"), (r"\documentclass{article}\input{part}", part)] {
        let folder = archive(&[("a/one.tex", one), ("a/two.tex", two), ("a/part.tex", part)]);
        assert_eq!(folder.run(&["rewrite"]).status, 0);
        assert_eq!(folder.read("a/part.tex"), expected);
    }
}
