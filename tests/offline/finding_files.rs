//! Where a project begins, and which of its files a run takes.

use std::path::Path;

use texcalc::{Options, Project};

use crate::common::{Folder, cases, document, repository};

const MAIN: &str = r"\documentclass{article}\newlength{\gutter}\setlength{\gutter}{4mm}";
const SITE: &str = r"\hspace{\gutter*2}";
const SHORT: &str = r"\hspace{2\gutter}";

#[test]
fn many_copies_give_as_many_times_the_result_of_one() {
    let text = document(r"\hspace{{\parindent}}\input{part}");
    let copies = |count: usize| {
        let folder = Folder::new(&[]);
        for number in 0..count {
            folder.write(&format!("{number}/main.tex"), &text);
            folder.write(&format!("{number}/part.tex"), SITE);
        }
        assert_eq!(folder.run(&["rewrite"]).status, 0);
        folder.contents().into_iter().map(|(_, text)| text).collect::<Vec<_>>()
    };
    let one = copies(1);
    assert_eq!(one, [document(r"\hspace{\parindent}\input{part}"), SHORT.into()]);
    assert_eq!(copies(250), vec![one; 250].concat());
}

#[test]
fn every_recorded_case_gets_the_result_that_it_gets_alone() {
    let folder = Folder::new(&[]);
    let plain: Vec<_> = cases().into_iter().filter(|case| case.flags.is_empty()).collect();
    for (number, case) in plain.iter().enumerate() {
        folder.write(&format!("{number}/case.tex"), document(case.before));
    }
    assert_eq!(folder.run(&["rewrite"]).status, 0);
    for (number, case) in plain.iter().enumerate() {
        assert_eq!(
            folder.read(&format!("{number}/case.tex")),
            folder.pipe(&["rewrite", "-"], &document(case.before)).stdout
        );
    }
}

#[test]
fn the_library_gives_the_bytes_of_the_command_line() {
    let folder = Folder::copy_of(&repository().join("corpus/thesis"));
    let (before, mut project) = (folder.contents(), Project::new());
    for (name, text) in &before {
        project.add(name, text.as_str());
    }
    let mut options = Options::default();
    (options.with_packages, options.hoist_boxes, options.drop_calc) = (true, true, true);
    let files = project.rewrite(&options).unwrap();
    folder.run(&["rewrite", "--with-packages", "--hoist-boxes", "--drop-calc"]);
    assert!(folder.contents() != before && files.len() == before.len());
    for file in files {
        assert_eq!(file.result.unwrap().output, folder.read(file.path.to_str().unwrap()).as_bytes());
    }
}

#[test]
fn a_project_in_memory_has_its_configuration_and_survives_a_bad_file() {
    let mut project = Project::new();
    project.add("texcalc.toml", "round = true").add("../a.tex", r"\rule{\hsize/3}{1pt}").add("b.tex", *b"\xFF\xFE\x00");
    let files = project.rewrite(&Options::default()).unwrap();
    assert_eq!(files[0].result.as_ref().unwrap().output, br"\rule{\dimexpr\hsize/3\relax}{1pt}");
    assert!(files[1].path == Path::new("b.tex") && files[1].result.is_err());
    assert!(
        project.add("texcalc.toml", "rund = true").check(&Options::default()).unwrap_err().message.contains("`round`")
    );
}

#[test]
fn a_main_file_is_found_anywhere_in_the_project() {
    let main = format!(r"{MAIN}\input{{../../../../../../shared/one}}");
    for marker in [".git/HEAD", "README"] {
        let folder = Folder::new(&[("a/b/c/d/e/f/main.tex", &main), ("shared/one.tex", SITE), (marker, "")]);
        folder.run(&["rewrite", "shared/one.tex"]);
        assert_eq!(folder.read("shared/one.tex"), SHORT);
    }
}

#[test]
fn a_project_ends_at_its_repository_and_at_the_home_folder() {
    let main = format!(r"{MAIN}\input{{inner/one}}");
    for (marker, home) in [("inner/.git/HEAD", "elsewhere"), ("README", "")] {
        let folder = Folder::new(&[("main.tex", &main), ("inner/one.tex", SITE), (marker, "")]);
        folder.command(&["rewrite", "inner/one.tex"]).env("HOME", folder.path(home)).assert().success();
        assert_eq!(folder.read("inner/one.tex"), SITE);
    }
}

#[test]
fn past_the_limit_on_its_size_a_project_may_have_unseen_users() {
    let mut project = Project::new();
    project.add("main.tex", r"\documentclass{article}\def\pad#1{\hspace{#1/2}}\pad{1em}");
    let code = |project: &Project| project.check(&Options::default()).unwrap().remove(0).result.unwrap()[0].code;
    assert_eq!(code(&project), "lowered");
    for number in 0..200_000 {
        project.add(format!("pictures/{number}.png"), "");
    }
    assert_eq!(code(&project), "unsafe-parameter");
}

#[test]
fn ignored_files_are_counted_and_read_and_can_be_taken() {
    let main = format!(r"{MAIN}\input{{one}}\hspace{{1pt*2}}");
    let folder = Folder::new(&[("main.tex", &main), ("one.tex", SITE), (".gitignore", "main.tex")]);
    for command in ["check", "rewrite"] {
        assert!(folder.run(&[command]).stderr.contains("passed over 1 file that .gitignore"));
    }
    assert_eq!((folder.read("one.tex"), folder.read("main.tex")), (SHORT.into(), main));
    assert!(!folder.run(&["rewrite", "--no-ignore"]).stderr.contains("passed over"));
    assert!(folder.read("main.tex").ends_with("{2pt}"));
}

#[test]
fn with_packages_takes_the_parts_that_a_document_loads() {
    let site = r"\hspace{1pt*2}";
    let main = r"\documentclass{scrlttr2}\input{a.clo}\input{b.def}\InputIfFileExists{c.cfg}{}{}\LoadLetterOption{d}";
    let folder = Folder::new(&[
        ("main.tex", main),
        ("a.clo", site),
        ("b.def", site),
        ("c.cfg", site),
        ("d.lco", site),
        ("setup.cfg", site),
    ]);
    assert_eq!(folder.run(&["rewrite", "--check"]).stdout, "");
    assert_eq!(folder.run(&["rewrite", "--check", "--with-packages"]).stdout, "a.clo\nb.def\nc.cfg\nd.lco\n");
}

#[test]
fn values_have_any_letter_case_and_only_near_ones_are_suggested() {
    let run = |config: &str, flags: &[&str]| {
        Folder::new(&[("texcalc.toml", config)]).pipe(&[&["rewrite", "-"], flags].concat(), r"\rule{\hsize/\time}{1pt}")
    };
    assert!(run("target = 'LaTeX'\nengine = 'XeLaTeX'\nformat = 'JSON'", &[]).stdout.contains("fpeval"));
    assert!(run("", &["--target", "LaTeX", "--engine", "pdfLaTeX"]).stdout.contains("fpeval"));
    assert!(run("target = 'latx'", &[]).stderr.contains("did you mean `latex`?"));
    let far = run("target = 'context'", &[]).stderr;
    assert!(!far.contains("did you mean") && far.contains("`etex`, `latex`, `plain`"), "{far}");
}

#[test]
fn a_site_is_found_through_a_file_that_is_not_asked_for() {
    let main = format!(r"{MAIN}\newcommand{{\pad}}[1]{{#1\hspace{{#1}}}}\input{{calls}}");
    let folder = Folder::new(&[("main.tex", &main), ("calls.tex", r"\pad{\gutter+1pt}")]);
    assert_eq!(folder.run(&["rewrite", "main.tex"]).status, 0);
    assert!(folder.read("main.tex").contains(r"\hspace{\dimexpr#1\relax}"));
}

#[test]
fn each_paper_in_an_archive_has_its_own_files_and_those_that_it_climbs_to() {
    let folder = Folder::new(&[
        ("a/main.tex", &format!(r"{MAIN}\input{{intro}}\input{{../common/one}}\input{{../common/two}}")),
        ("a/intro.tex", SITE),
        ("b/main.tex", r"\documentclass{article}\input{intro}\lstinputlisting{../common/two.tex}"),
        ("b/intro.tex", SITE),
        ("common/one.tex", SITE),
        ("common/two.tex", SITE),
    ]);
    assert_eq!(folder.run(&["rewrite"]).status, 0);
    let texts = ["a/intro", "b/intro", "common/one", "common/two"].map(|name| folder.read(&format!("{name}.tex")));
    assert_eq!(texts, [SHORT, SITE, SHORT, SITE]);
}

#[test]
fn a_document_without_an_expression_still_has_a_say() {
    let (one, part) = (r"\documentclass{article}\def\gap{1em+1ex}\gap\input{part}", r"\hspace{\gap}");
    for (two, expected) in [("", r"\hspace{\dimexpr\gap\relax}"), (r"\documentclass{article}\input{part}", part)] {
        let folder = Folder::new(&[("one.tex", one), ("two.tex", two), ("part.tex", part)]);
        assert_eq!(folder.run(&["rewrite"]).status, 0);
        assert_eq!(folder.read("part.tex"), expected);
    }
}

#[test]
fn a_package_whose_name_ends_in_a_numeral_is_followed() {
    let class = r"\newlength{\col}\newcommand{\part}[2]{\RequirePackage{cv#1\romannumeral#2}}\part{body}{2}";
    let files = [("main.tex", r"\documentclass{cv}"), ("cv.cls", class), ("cvbodyii.sty", r"\parbox{\col-1pt}{a}")];
    let folder = Folder::new(&files);
    folder.run(&["rewrite", "--with-packages"]);
    assert_eq!(folder.read("cvbodyii.sty"), r"\parbox{\dimexpr\col-1pt\relax}{a}");
}
