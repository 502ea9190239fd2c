//! Documents of several files.

use crate::common::{Folder, repository};

const RIGID: &str = r"\documentclass{article}\newlength{\gutter}\setlength{\gutter}{4mm}";
const SITE: &str = r"\hspace{\gutter*2}";
const SHORT: &str = r"\hspace{2\gutter}";

/// What `name` becomes when it is given alone, which must be what it becomes in a run over the folder.
fn alone(files: &[(&str, &str)], name: &str) -> String {
    let (single, whole) = (Folder::new(files), Folder::new(files));
    assert_eq!(single.run(&["rewrite", name]).status, 0);
    assert_eq!(whole.run(&["rewrite", "--with-packages"]).status, 0);
    assert_eq!(single.read(name), whole.read(name));
    assert!(files.iter().all(|(other, text)| *other == name || single.read(other) == *text));
    single.read(name)
}

#[test]
fn a_chapter_finds_its_main_file() {
    for include in [
        r"\input{parts/one}",
        r"\input parts/one.tex ",
        r"\include{parts/one}",
        r"\import{parts/}{one}",
        r"\input{parts/index}",
        r"\def\chap#1{\input{parts/#1}}\chap{one}",
    ] {
        let main = format!(r"{RIGID}\input{{main}}\input{{missing}}{include}");
        let index = if include.contains("index") { r"\input{parts/one}" } else { "" };
        assert_eq!(
            alone(&[("main.tex", &main), ("parts/index.tex", index), ("parts/one.tex", SITE)], "parts/one.tex"),
            SHORT,
            "{include}"
        );
    }
    let beside = format!(r"{RIGID}\input{{../common/one}}");
    assert_eq!(alone(&[("paper/main.tex", &beside), ("common/one.tex", SITE)], "common/one.tex"), SHORT);
    assert_eq!(alone(&[("main.tex", RIGID), ("one.tex", SITE)], "one.tex"), SITE);
}

#[test]
fn a_chapter_may_name_its_main_file() {
    for head in ["% !TEX root = ../a/main.tex\n", r"\documentclass[../a/main]{subfiles}"] {
        assert_eq!(
            alone(&[("a/main.tex", RIGID), ("b/one.tex", &format!("{head}{SITE}"))], "b/one.tex"),
            format!("{head}{SHORT}")
        );
    }
}

#[test]
fn a_shared_file_is_right_for_both_documents() {
    let first = format!(r"{RIGID}\input{{one}}");
    for (second, expected) in [
        (r"\newlength{\gutter}\gutter=1pt plus 1fil", r"\hspace{\glueexpr\gutter*2\relax}"),
        (r"\def\gutter{\hsize/3}", SITE),
        ("", SITE),
        (r"\def\hspace#1{#1}", SITE),
    ] {
        let second = format!(r"\documentclass{{article}}{second}\input{{one}}");
        assert_eq!(alone(&[("a.tex", &first), ("b.tex", &second), ("one.tex", SITE)], "one.tex"), expected);
    }
}

#[test]
fn a_file_that_is_printed_stays() {
    let example = format!("{RIGID}{SITE}");
    for listing in [
        r"\verbatiminput{ex/one.tex}",
        r"\lstinputlisting[a=b]{ex/one}",
        r"\inputminted{tex}{ex/one.tex}",
        r"\showsource{ex/one.tex}",
        r"\def\see#1{\verbatiminput{ex/#1.tex}}\see{one}",
    ] {
        assert_eq!(
            alone(&[("manual.tex", &format!("{RIGID}{listing}")), ("ex/one.tex", &example)], "ex/one.tex"),
            example,
            "{listing}"
        );
    }
}

#[test]
fn a_package_cannot_see_who_uses_its_public_names() {
    let package = |private: &str, length: &str| {
        format!(
            r"\newlength{{\own}}\def\width@{{1em}}\def\wide{{1em}}\def\pad#1{{\hspace{{#1*2}}}}\def\my@pad#1{{\hspace{{{private}}}}}\my@pad{{1em}}\hspace{{\wide*2}}\hspace{{{length}}}"
        )
    };
    let files = [
        ("main.tex", r"\documentclass{article}\usepackage{house}\pad{1em}"),
        ("house.sty", &package("#1*2", r"\own*2")),
    ];
    assert_eq!(alone(&files, "house.sty"), package(r"\dimexpr#1*2\relax", r"\glueexpr\own*2\relax"));
}

#[test]
fn verbatim_that_another_file_defines_is_spared() {
    let chapter = "|\\hspace{1pt+2pt}|\n\\begin{mine}\n\\hspace{1pt+2pt}\n\\end{mine}\n";
    for definition in [
        r"\lstnewenvironment{mine}{}{}",
        r"\DefineVerbatimEnvironment{mine}{Verbatim}{}",
        r"\newtcblisting[a]{mine}{}",
        r"\newminted[mine]{tex}{}",
        r"\excludecomment{mine}",
        r"\newenvironment{mine}{\VerbatimEnvironment\begin{Verbatim}}{\end{Verbatim}}",
        r"\let\mine\verbatim",
    ] {
        let main = format!(r"{RIGID}\DefineShortVerb{{\|}}{definition}\input{{one}}");
        assert_eq!(alone(&[("main.tex", &main), ("one.tex", chapter)], "one.tex"), chapter, "{definition}");
    }
}

#[test]
fn a_line_break_in_a_file_of_rows_is_not_calcs() {
    let main = format!(r"{RIGID}\begin{{tabular}}{{l}}\input{{rows}}\end{{tabular}}");
    assert_eq!(alone(&[("main.tex", &main), ("rows.tex", r"a\\[1pt+2pt]")], "rows.tex"), r"a\\[1pt+2pt]");
}

#[test]
fn a_reason_names_the_obstacle_and_its_place() {
    let folder = Folder::new(&[
        ("main.tex", r"\documentclass{article}\def\pad{1em}\input{setup}\hspace{\pad+1pt}"),
        ("setup.tex", "\n\\renewcommand{\\pad}{\\hsize/3}"),
    ]);
    assert!(
        folder.run(&["rewrite", "-v"]).stderr.contains(r"`\pad` is redefined at setup.tex:2 with a division in it")
    );
}

#[test]
fn piped_text_can_be_given_its_project() {
    let folder = Folder::new(&[("main.tex", &format!(r"{RIGID}\input{{one}}")), ("one.tex", "on disk")]);
    assert_eq!(folder.pipe(&["rewrite", "-"], SITE).stdout, SITE);
    assert_eq!(folder.pipe(&["rewrite", "--stdin-filename", "one.tex", "-"], SITE).stdout, SHORT);
    assert_eq!(folder.read("one.tex"), "on disk");
}

#[test]
fn the_order_of_files_does_not_matter() {
    let source = repository().join("corpus/thesis");
    let whole = Folder::copy_of(&source);
    whole.run(&["rewrite", "--with-packages"]);
    let mut names: Vec<_> = whole.contents().into_iter().map(|(name, _)| name).collect();
    for seed in 0..6 {
        fastrand::Rng::with_seed(seed).shuffle(&mut names);
        let folder = Folder::copy_of(&source);
        assert!(names.iter().all(|name| folder.run(&["rewrite", name]).status == 0));
        assert_eq!(folder.contents(), whole.contents());
    }
}

#[test]
fn a_subfile_counts_whether_or_not_its_main_file_includes_it() {
    let main = r"\documentclass{article}\newcommand{\half}[1]{\hspace{#1/2}}\subfile{one}";
    let subfile = |call: &str| format!(r"\documentclass[main]{{subfiles}}\begin{{document}}{call}\end{{document}}");
    let (one, two) = (subfile(r"\half{1em}"), subfile(r"\half{1em+1em}"));
    assert_ne!(alone(&[("main.tex", main), ("one.tex", &one)], "main.tex"), main);
    assert_eq!(alone(&[("main.tex", main), ("one.tex", &one), ("two.tex", &two)], "main.tex"), main);
}

#[test]
fn a_package_may_load_another_anywhere_in_its_code() {
    let filler = "\\def\\a@b{\\relax}\n".repeat(500);
    for load in [
        "\\RequirePackage{inner}",
        "\\def\\a@c{\n\\begin{verbatim}x}\n\\RequirePackage[\n  a,\n  b]{array,% why\n  inner}",
        "\\ExplSyntaxOn\n<FILLER>\\file_input:n {inner.sty}\n\\ExplSyntaxOff",
    ] {
        let outer = format!("{filler}{}\n{filler}", load.replace("<FILLER>", &filler));
        let main = r"\documentclass{article}\usepackage{outer}\hspace{\gutter*2}";
        let files = [("main.tex", main), ("outer.sty", &outer), ("inner.sty", r"\newdimen\gutter")];
        assert!(alone(&files, "main.tex").ends_with(SHORT), "{load}");
    }
}

#[test]
fn verbatim_that_a_known_class_sets_up_is_spared() {
    for (class, character) in [("ltxguide", '|'), ("ltxdoc", '|'), ("l3doc", '"'), ("article", '|')] {
        let text = format!(r"\documentclass{{{class}}}\hspace{{1pt*2}} {character}\hspace{{2pt*2}}{character}");
        let result = alone(&[("a.tex", &text)], "a.tex");
        assert!(result.contains("{2pt}") && result.contains("{2pt*2}") == (class != "article"), "{result}");
    }
}

const TABLE: &str = r"\documentclass{article}\usepackage{array,calc}\begin{document}\begin{tabular}{p{1cm+2cm}}a\end{tabular}\end{document}";

#[test]
fn a_neighbour_and_a_class_that_nothing_loads_are_no_evidence() {
    let redefinition = r"\let\@startpbox\relax\hspace{\widthof{a}}";
    for other in ["paper/templates/old.cls", "paper/old.cls", "other/notes.tex", "paper/slides/notes.tex"] {
        let slides = r"\documentclass{beamer}";
        let folder =
            Folder::new(&[("paper/main.tex", TABLE), ("paper/slides/main.tex", slides), (other, redefinition)]);
        folder.run(&["rewrite", "--drop-calc", "paper/main.tex"]);
        assert!(!folder.read("paper/main.tex").contains("calc"), "{other}");
    }
}

#[test]
fn a_forgotten_file_that_keeps_a_site_is_named() {
    let folder = Folder::new(&[("main.tex", TABLE), ("old/notes.tex", r"\let\@startpbox\relax")]);
    let run = folder.run(&["check", "main.tex"]);
    assert!(run.stdout.contains("old/notes.tex:1") && run.status == 0, "{}", run.stdout);
}
