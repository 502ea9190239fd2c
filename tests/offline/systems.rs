//! What Windows, macOS and other people's tools do differently. All of it is tested on Linux too.

use crate::common::Folder;

const WRONG: &str = r"\vspace{10}";

fn places(folder: &Folder, paths: &[&str]) -> Vec<String> {
    let run = folder.run(&[&["check", "--format", "concise"], paths].concat());
    run.stdout.lines().map(|line| line.split(':').next().unwrap().into()).collect()
}

#[test]
fn wildcards_are_expanded_where_no_shell_has() {
    let folder = Folder::new(&[("a.tex", WRONG), ("b.tex", WRONG), ("c.ltx", WRONG), ("[1]/d.tex", WRONG)]);
    assert_eq!(places(&folder, &["*.tex", "[1]/?.tex"]), ["a.tex", "b.tex", "[1]/d.tex"]);
    let run = folder.run(&["check", "*.sty"]);
    assert!(run.status == 2 && run.stderr.contains("cannot read *.sty"), "{run:?}");
}

#[test]
fn a_name_may_begin_with_a_minus_sign() {
    let folder = Folder::new(&[("-draft.tex", WRONG), ("-old/a.tex", WRONG), ("b.tex", WRONG)]);
    assert_eq!(places(&folder, &["-q", "-draft.tex", "-old/a.tex"]), ["-draft.tex", "-old/a.tex"]);
}

#[test]
fn a_file_is_found_in_another_letter_case_or_with_its_accent_stored_apart() {
    for (written, stored) in [("Macros", "macros.tex"), ("Parts/r\u{e9}gles", "parts/re\u{301}gles.tex")] {
        let main =
            format!(r"\documentclass{{article}}\input{{{written}}}\begin{{document}}\hspace{{\gap*2}}\end{{document}}");
        let folder = Folder::new(&[("main.tex", &main), (stored, r"\newlength{\gap}\setlength{\gap}{4mm}")]);
        folder.run(&["rewrite", "main.tex"]);
        assert!(folder.read("main.tex").contains(r"{2\gap}"), "{stored}");
    }
}

#[test]
fn texinputs_may_name_the_home_folder() {
    let main = r"\documentclass{article}\usepackage{own}\begin{document}\hspace{\gap*2}\end{document}";
    let home = Folder::new(&[("styles/own.sty", r"\newlength{\gap}\setlength{\gap}{4mm}")]);
    for entry in ["~/styles", "$HOME/styles", "${HOME}//"] {
        let folder = Folder::new(&[("main.tex", main)]);
        folder.command(&["rewrite"]).env("HOME", home.path("")).env("TEXINPUTS", entry).assert().success();
        assert!(folder.read("main.tex").contains(r"{2\gap}"), "{entry}");
    }
}

#[test]
fn reports_have_slashes_and_githubs_log_has_the_place() {
    let folder = Folder::new(&[("parts/one.tex", "\n\\vspace{0}")]);
    let github = folder.run(&["check", "--format", "github"]).stdout;
    assert!(
        github.starts_with("::error file=parts/one.tex,") && github.contains("::parts/one.tex:2:9: `0`"),
        "{github}"
    );
    assert!(folder.run(&["check", "--diff"]).stdout.starts_with("--- a/parts/one.tex\n+++ b/parts/one.tex\n"));
    assert!(folder.run(&["check", "--format", "sarif"]).stdout.contains(r#""uri": "parts/one.tex""#));
}

#[test]
fn a_file_that_is_not_text_is_named() {
    let folder = Folder::new(&[("a.tex", "\\vspace{10}\0")]);
    for command in ["check", "rewrite"] {
        let run = folder.run(&[command]);
        assert!(run.status == 0 && run.stderr.contains("passed over a.tex: it holds NUL bytes"), "{run:?}");
    }
}
