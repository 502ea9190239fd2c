//! Finding, reading and writing files.

use std::fs;
use std::process::{Command, Stdio};

use crate::common::Folder;

type Store<'a> = &'a dyn Fn(&str) -> Vec<u8>;

const SITE: &str = r"\hspace{1pt+2pt}";
const FOLDED: &str = r"\hspace{3pt}";

#[test]
fn a_folder_is_searched_for_documents() {
    let folder = Folder::new(&[
        ("a.tex", SITE),
        ("sub/B.LTX", SITE),
        ("c.sty", SITE),
        ("d.txt", SITE),
        ("out/e.tex", SITE),
        (".gitignore", "out/"),
    ]);
    let run = folder.run(&["rewrite", "--check"]);
    assert_eq!((run.status, run.stdout.as_str()), (1, "a.tex\nsub/B.LTX\n"));
    assert_eq!(folder.run(&["rewrite", "--check", "--with-packages"]).stdout, "a.tex\nc.sty\nsub/B.LTX\n");
    assert_eq!(folder.read("a.tex"), SITE);
    let run = folder.run(&["rewrite", "--quiet", ".", "d.txt"]);
    assert_eq!((run.status, run.stdout.as_str(), run.stderr.as_str()), (0, "", ""));
    assert_eq!(["a.tex", "c.sty", "d.txt", "out/e.tex"].map(|name| folder.read(name)), [FOLDED, SITE, FOLDED, SITE]);
    assert_eq!(folder.run(&["rewrite", "--check"]).status, 0);
}

#[test]
fn every_way_to_store_a_file_gives_the_same_rewrite() {
    let text = |site: &str| format!("\\documentclass{{article}}% é\n\\verb|x|é\\hspace{{1em % é\n}}{site}");
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{text}").encode_utf16().flat_map(unit).collect();
    let ways: [Store; 6] = [
        &|text| format!("\u{FEFF}{text}").into(),
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| utf16(&text.replace('\n', "\r\n"), u16::to_be_bytes),
    ];
    for store in ways {
        let folder = Folder::new(&[]);
        folder.write("a.tex", store(&text("\\hspace{1pt % é\n+2pt}")));
        assert!(folder.run(&["check", "--format", "concise"]).stdout.starts_with("a.tex:3:10: note[folded]"));
        assert_eq!(folder.run(&["rewrite"]).status, 0);
        assert_eq!(fs::read(folder.path("a.tex")).unwrap(), store(&text("\\hspace{% é\n3pt}")));
    }
}

#[test]
fn git_applies_the_diff() {
    let long = format!("{SITE}\n{}\\hspace{{1pt\n+2pt}}\n{SITE}\n\n{SITE}", "line\n".repeat(9));
    let files = [
        ("a b.tex", long.as_str()),
        ("sub/c\"d.tex", "x\r\n\\hspace{1pt+2pt}\r\n"),
        ("e.tex", "x\r\\hspace{1pt+2pt}\r"),
    ];
    let (patched, rewritten) = (Folder::new(&files), Folder::new(&files));
    for folder in [&patched, &rewritten] {
        folder.write("latin.tex", b"\xE9\\hspace{1pt+2pt}\n");
        folder.write("calc.tex", "\\documentclass{article}\n\\usepackage{calc}\n\\hspace{\\widthof{a}}\n");
    }
    let diff = patched
        .command(&["rewrite", "--diff", "--hoist-boxes", "--drop-calc", "."])
        .assert()
        .code(1)
        .get_output()
        .stdout
        .clone();
    assert_cmd::Command::new("git").arg("apply").current_dir(patched.path("")).write_stdin(diff).assert().success();
    rewritten.run(&["rewrite", "--hoist-boxes", "--drop-calc"]);
    assert_eq!(patched.contents(), rewritten.contents());
    assert_eq!(fs::read(patched.path("latin.tex")).unwrap(), b"\xE9\\hspace{3pt}\n");
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::new(&[("a.tex", SITE), ("binary.tex", "\0\\hspace{1pt+2pt}")]);
    let run = folder.run(&["rewrite", "missing.tex", "binary.tex", "a.tex"]);
    assert!(
        run.status == 2 && run.stderr.contains("cannot read missing.tex") && run.stderr.contains("not text"),
        "{}",
        run.stderr
    );
    assert_eq!(folder.read("a.tex"), FOLDED);
}

#[test]
fn wrong_usage_has_status_2() {
    let folder = Folder::new(&[("a.tex", SITE)]);
    for arguments in [
        &["rewrite", "--diff", "--check"][..],
        &["rewrite", "-", "a.tex"],
        &["rewrite", "--set", "x"],
        &["explain", "nothing"],
        &[],
    ] {
        assert_eq!(folder.run(arguments).status, 2, "{arguments:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::new(&[("a.tex", &format!("{SITE}\n").repeat(20_000))]);
    let mut child = Command::new(env!("CARGO_BIN_EXE_texcalc"))
        .args(["rewrite", "--diff", "-q"])
        .current_dir(folder.path(""))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}

#[test]
fn verifying_without_tex_is_an_error_and_writes_nothing() {
    let folder = Folder::new(&[("a.tex", &crate::common::document(SITE))]);
    let before = folder.contents();
    let run = crate::common::Run::from(
        folder.command(&["rewrite", "--verify"]).env("PATH", folder.path("none")).output().unwrap(),
    );
    assert!(run.status == 2 && run.stderr.contains("cannot run pdflatex"), "{}", run.stderr);
    assert_eq!(folder.contents(), before);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    use super::*;

    #[test]
    fn writing_keeps_links_and_permissions_and_spares_unchanged_files() {
        let folder = Folder::new(&[("real/a.tex", SITE), ("same.tex", FOLDED)]);
        fs::set_permissions(folder.path("real/a.tex"), fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real/a.tex", folder.path("link.tex")).unwrap();
        let inode = fs::metadata(folder.path("same.tex")).unwrap().ino();
        assert_eq!(folder.run(&["rewrite", "link.tex", "same.tex"]).status, 0);
        assert!(folder.path("link.tex").is_symlink());
        assert_eq!(folder.read("real/a.tex"), FOLDED);
        assert_eq!(fs::metadata(folder.path("real/a.tex")).unwrap().mode() & 0o777, 0o640);
        assert_eq!(fs::metadata(folder.path("same.tex")).unwrap().ino(), inode);
    }

    #[test]
    fn hard_links_and_read_only_files_are_refused() {
        let folder = Folder::new(&[("a.tex", SITE), ("b.tex", SITE)]);
        fs::hard_link(folder.path("a.tex"), folder.path("a.bak")).unwrap();
        fs::set_permissions(folder.path("b.tex"), fs::Permissions::from_mode(0o444)).unwrap();
        let (before, run) = (folder.contents(), folder.run(&["rewrite"]));
        assert!(
            run.status == 2 && run.stderr.contains("hard links") && run.stderr.contains("read-only"),
            "{}",
            run.stderr
        );
        assert_eq!(folder.contents(), before);
    }

    #[test]
    fn a_write_that_fails_or_is_killed_midway_leaves_the_old_file() {
        let text = format!("{SITE}\n").repeat(1000);
        // Past the limit on file size a write fails if the signal is ignored, and kills the process if it is not.
        for trap in ["trap '' XFSZ;", ""] {
            let folder = Folder::new(&[("a.tex", &text)]);
            let script = format!("{trap} ulimit -c 0; ulimit -f 1; exec \"$0\" rewrite");
            let output = Command::new("sh")
                .args(["-c", &script, env!("CARGO_BIN_EXE_texcalc")])
                .current_dir(folder.path(""))
                .output()
                .unwrap();
            assert_eq!(output.status.code(), (!trap.is_empty()).then_some(2));
            assert_eq!(folder.read("a.tex"), text);
        }
    }

    #[test]
    fn odd_entries_in_a_folder_are_passed_over() {
        let folder = Folder::new(&[("a.tex", &format!(r"\input{{fifo}}\input{{loop}}{SITE}")), ("binary.tex", "\0\0")]);
        assert!(Command::new("mkfifo").arg(folder.path("fifo.tex")).status().unwrap().success());
        for (target, link) in [("nowhere", "dangling.tex"), ("loop.tex", "loop.tex"), (".", "again")] {
            symlink(target, folder.path(link)).unwrap();
        }
        let run = folder.run(&["rewrite"]);
        assert_eq!(run.status, 0, "{}", run.stderr);
        assert!(folder.read("a.tex").ends_with(FOLDED));
        assert_eq!(folder.run(&["rewrite", "fifo.tex"]).status, 2);
    }
}
