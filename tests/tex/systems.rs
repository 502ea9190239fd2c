//! How TeX is run: what it is given, and what is left of it. A script stands in for it where its side must be seen.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use crate::common::{Folder, Run, document};

/// Runs texcalc in `home`, with `script` as `pdflatex`. The script may leave notes in `$HOME`.
fn with_engine(home: &Folder, script: &str, arguments: &[&str]) -> Run {
    let programs = Folder::new(&[("pdflatex", &format!("#!/bin/sh\n{script}\n"))]);
    std::fs::set_permissions(programs.path("pdflatex"), std::fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", programs.path("").display(), std::env::var("PATH").unwrap());
    let mut command = home.command(&[arguments, &["--engine", "pdflatex"]].concat());
    command.env("PATH", path).env("HOME", home.path("")).output().unwrap().into()
}

#[test]
fn the_scratch_copy_has_what_the_document_names_and_none_of_the_users_other_files() {
    let main = document(r"\hspace{1pt+2pt}\includegraphics{../figures/x.png}");
    let files = ["NTUSER.DAT", "diary.txt", "work/taxes.pdf", "work/figures/x.png", "work/paper/notes.docx"];
    let home = Folder::new(&files.map(|name| (name, "text")));
    home.write("work/paper/main.tex", main);
    with_engine(&home, r#"[ "$1" = --version ] || find ../.. -type f >"$HOME/seen""#, &["migrate", "work/paper"]);
    let copied: Vec<_> = files.into_iter().filter(|name| home.read("seen").contains(name)).collect();
    assert_eq!(copied, ["work/figures/x.png"]);
}

#[test]
fn only_miktex_is_told_not_to_install() {
    for (version, is_told) in [("MiKTeX-pdfTeX 4.19 (MiKTeX 24.4)", true), ("pdfTeX 3.14 (TeX Live 2022)", false)] {
        let home = Folder::new(&[("paper/main.tex", &document("x"))]);
        with_engine(&home, &format!(r#"echo "{version}"; echo "$@" >"$HOME/seen""#), &["check", "--typeset", "paper"]);
        assert_eq!(home.read("seen").contains("-disable-installer"), is_told);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_log_of_a_gigabyte_stops_tex() {
    let home = Folder::new(&[("paper/main.tex", &document(r"\hspace{1pt+2pt}"))]);
    let script = r#"[ "$1" = --version ] || { truncate --size 1G main.log; sleep 600; }"#;
    for command in [&["check", "--typeset", "paper"][..], &["migrate", "--check", "paper"]] {
        let run = with_engine(&home, script, command);
        assert!((run.stdout + &run.stderr).contains("its log grows beyond 512 MiB"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_time_out_ends_what_tex_has_started() {
    let home = Folder::new(&[("paper/main.tex", &document("x"))]);
    let script = r#"[ "$1" = --version ] || { sleep 600 & echo $! >"$HOME/child"; wait; }"#;
    let run = with_engine(&home, script, &["check", "--typeset", "--timeout", "1", "paper"]);
    assert!(run.stdout.contains("time limit"), "{run:?}");
    let state = std::fs::read_to_string(format!("/proc/{}/stat", home.read("child").trim()));
    assert!(!state.is_ok_and(|state| state.contains("(sleep) S")));
}

#[test]
#[ignore = "needs TeX"]
fn a_document_is_typeset_with_styles_from_the_home_folder_or_any_other() {
    let elsewhere = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    std::fs::write(elsewhere.path().join("other.sty"), "").unwrap();
    for entry in ["~/styles", "$HOME/styles"] {
        let main = document(r"\usepackage{own,other}\input{Macros}<BODY>\hspace{1pt+2pt}");
        let home = Folder::new(&[("paper/main.tex", &main), ("paper/macros.tex", ""), ("styles/own.sty", "")]);
        let mut command = home.command(&["migrate", "paper"]);
        command.env("HOME", home.path("")).env("TEXINPUTS", format!("{entry}:{}:", elsewhere.path().display()));
        command.assert().success();
        assert!(!home.read("paper/main.tex").contains("calc"), "{entry}");
    }
}
