//! `migrate` leaves alone what TeX did not see: other builds of the same sources, and files that it never read.

use rayon::prelude::*;

use crate::common::{Folder, document, listed_documents, repository};
use crate::engine::{are_near, pages_of_build};

fn migrated(name: &str) -> Folder {
    let folder = Folder::copy_of(&repository().join("tests/documents").join(name));
    let run = folder.run(&["migrate"]);
    assert!(run.status < 2, "{}", run.stderr);
    folder
}

#[test]
#[ignore = "needs TeX"]
fn every_build_keeps_its_pages() {
    listed_documents("builds").par_iter().for_each(|listed| {
        let folder = Folder::copy_of(&listed.folder);
        let before = pages_of_build(&folder, listed);
        let run = folder.run(&[&["migrate"], &listed.flags.split_whitespace().collect::<Vec<_>>()[..]].concat());
        assert!(run.status < 2 && are_near(&before, &pages_of_build(&folder, listed)), "{}", listed.folder.display());
    });
}

#[test]
#[ignore = "needs TeX"]
fn a_printed_size_the_paper_and_a_written_file_stay_the_same() {
    assert!(migrated("builds/xetex-digits-1").read("main.tex").contains("{8.5358pt}"));
    assert!(migrated("builds/off-page-2").read("main.tex").contains("{calc}"));
    assert!(migrated("builds/written-file-2").read("main.tex").contains(r"\widthof{#1}+4pt"));
}

#[test]
#[ignore = "needs TeX"]
fn what_holds_calc_in_text_that_did_not_run_is_named() {
    for (name, told) in [("branch-hazard-1", "main.tex:7: `6cm plus 1cm`"), ("unbuilt-bibliography-1", "refs.bib")] {
        let run = Folder::copy_of(&repository().join("tests/documents/builds").join(name)).run(&["migrate"]);
        assert!(run.stderr.contains(told), "{}", run.stderr);
    }
}

#[test]
#[ignore = "needs TeX"]
fn a_natural_form_needs_every_use_to_have_run() {
    let definition = r"\newcommand{\pause}{\hspace{2mm+1mm}}\newcommand{\pauses}{\pause\pause}<BODY>";
    for (body, form) in [
        (r"\pause\iftrue\pauses\fi", "{3mm}"),
        (r"\pause\iffalse\pauses\fi", "{8.5358pt}"),
        (r"\pause\ifx\a\relax\pauses\fi", "{8.5358pt}"),
        (r"\pause\ifdim\gap<\gutter\else\pauses\fi", "{8.5358pt}"),
    ] {
        for engine in ["pdflatex", "lualatex", "xelatex"].into_iter().take(if form == "{3mm}" { 3 } else { 1 }) {
            let folder = Folder::new(&[("main.tex", &document(&format!("{definition}{body}")))]);
            folder.run(&["migrate", "--engine", engine]);
            assert!(folder.read("main.tex").contains(form), "{engine}: {}", folder.read("main.tex"));
        }
    }
}

#[test]
#[ignore = "needs TeX"]
fn a_chapter_that_is_left_out_is_only_proved_and_never_confirmed() {
    let main = document(r"\includeonly{one}<BODY>\include{one}\include{two}");
    let folder =
        Folder::new(&[("main.tex", &main), ("one.tex", r"a\hspace{2mm+1mm}"), ("two.tex", r"b\hspace{2mm+1mm}")]);
    let verified = folder.copy().run(&["rewrite", "--verify"]);
    assert!(verified.status == 1 && verified.stderr.contains("TeX does not read this file"), "{}", verified.stderr);
    assert!(folder.run(&["migrate"]).stderr.contains("1 of these are proved by reading"));
    assert_eq!([folder.read("one.tex"), folder.read("two.tex")], [r"a\hspace{3mm}", r"b\hspace{8.5358pt}"]);
}

#[test]
#[ignore = "needs TeX"]
fn a_file_with_an_absolute_path_is_not_confirmed() {
    let folder = Folder::new(&[("part.tex", r"\rule{\linewidth/7}{1pt}")]);
    folder.write("main.tex", document(&format!(r"\input{{{}}}", folder.path("part").display())));
    let before = folder.contents();
    for command in [&["migrate"][..], &["rewrite", "--round", "--verify"]] {
        let run = folder.run(command);
        assert!(run.status == 1 && run.stderr.contains("by an absolute path"), "{}", run.stderr);
        assert_eq!(folder.contents(), before);
    }
}

#[test]
#[ignore = "needs TeX"]
fn the_projects_own_copy_of_a_package_is_typeset() {
    // Only a site that ran gets its natural form.
    let package = r"\RequirePackage{calc}\setlength{\parindent}{2mm+1mm}";
    let main = r"\documentclass{article}\usepackage{nopageno}\begin{document}a\end{document}";
    for place in ["nopageno.sty", "tex/latex/nopageno.sty"] {
        let folder = Folder::new(&[("examples/main.tex", main), (place, package), (".git/HEAD", "")]);
        let run = folder.run(&["migrate"]);
        assert_eq!(folder.read(place), r"\setlength{\parindent}{3mm}", "{}", run.stderr);
    }
}

#[test]
#[ignore = "needs TeX"]
#[cfg(unix)]
fn a_class_behind_a_link_is_typeset_with_its_changes() {
    let main = r"\documentclass{own}\begin{document}\number\parskip\end{document}";
    let class = r"\LoadClass{article}\RequirePackage{calc}\setlength{\parindent}{2mm+1mm}\setlength{\parskip}{2mm+1mm}";
    let folder = Folder::new(&[("paper/main.tex", main), ("classes/own.cls", class), (".git/HEAD", "")]);
    std::os::unix::fs::symlink("../classes/own.cls", folder.path("paper/own.cls")).unwrap();
    let run = folder.run(&["migrate"]);
    let expected = r"\LoadClass{article}\setlength{\parindent}{3mm}\setlength{\parskip}{8.5358pt}";
    assert_eq!(folder.read("classes/own.cls"), expected, "{}", run.stderr);
}
