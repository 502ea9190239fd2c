//! Whole documents, typeset before and after.

use std::io::Write;
use std::process::{Command, Stdio};

use rayon::prelude::*;

use crate::common::{Folder, cases, document, repository, rewritten, rows};
use crate::engine::{typeset, typeset_in, without_calc};

#[test]
#[ignore = "needs TeX"]
fn recorded_values_are_what_calc_prints() {
    let values = rows(include_str!("../cases/values.tsv"));
    let statement = |row: &Vec<&str>| {
        if row[1].contains("pt") {
            format!(r"\setlength{{\gap}}{{{}}}\wlog{{VALUE \the\gap}}", row[0])
        } else {
            format!(r"\setcounter{{n}}{{{}}}\wlog{{VALUE \arabic{{n}}}}", row[0])
        }
    };
    let log = typeset(&document(&values.iter().map(statement).collect::<Vec<_>>().join("\n")));
    assert_eq!(log.errors(), [""; 0]);
    assert_eq!(log.values(), values.iter().map(|row| row[1]).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs TeX"]
fn recorded_rewrites_leave_the_pages_alone() {
    cases().par_iter().filter(|case| !case.after.starts_with("kept ") && case.after != "untouched").for_each(|case| {
        let (expected, after) = (typeset(&document(case.before)), document(case.after));
        assert_eq!(expected.errors(), [""; 0], "{}", case.before);
        assert!(typeset(&after).sound_pages() == expected.pages(), "{}", case.after);
        if rewritten(&after, &[]).stderr.contains("0 expressions folded, 0 lowered, 0 kept") {
            assert!(typeset(&without_calc(&after)).sound_pages() == expected.pages(), "without calc: {}", case.after);
        }
    });
}

#[test]
#[ignore = "needs TeX"]
fn the_corpus_keeps_its_pages_under_every_exact_flag() {
    let modes: [&[&str]; 4] =
        [&[], &["--inline"], &["--target", "plain"], &["--target", "latex", "--hoist-boxes", "--drop-calc"]];
    let documents: Vec<_> = repository()
        .join("corpus")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir())
        .collect();
    assert!(documents.len() >= 5);
    documents.par_iter().for_each(|source| {
        let expected = typeset_in(&Folder::copy_of(source), "pdflatex", "main.tex").sound_pages();
        for flags in modes {
            let folder = Folder::copy_of(source);
            let (before, arguments) = (folder.contents(), [&["rewrite", "--with-packages"], flags].concat());
            assert_eq!(folder.run(&arguments).status, 0);
            assert!(folder.contents() != before || flags.contains(&"plain"), "{} is unchanged", source.display());
            assert_eq!(
                folder.run(&[&arguments[..], &["--check"]].concat()).status,
                0,
                "{} {flags:?} twice",
                source.display()
            );
            assert!(
                typeset_in(&folder, "pdflatex", "main.tex").sound_pages() == expected,
                "{} {flags:?}",
                source.display()
            );
        }
    });
}

fn pandoc(arguments: &[&str], input: &str) -> String {
    let mut child = Command::new("pandoc")
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("scripts/test installs pandoc");
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
#[ignore = "needs TeX and pandoc"]
fn a_wide_table_from_pandoc_compiles_without_calc() {
    let cell = "a cell so long that pandoc gives every column of the table a width";
    let original = pandoc(
        &["-s", "-t", "latex"],
        &format!("| a | b | c |\n|--|-----:|:---------:|\n| {cell} | {cell} | {cell} |\n"),
    );
    assert!(original.contains(r"\real{"));
    let result = without_calc(&rewritten(&original, &[]).stdout);
    let log = typeset(&result);
    assert!(!log.0.contains("Package: calc "));
    assert!(log.sound_pages() == typeset(&original).sound_pages());
    assert!(!typeset(&without_calc(&original)).errors().is_empty());
}

#[test]
#[ignore = "needs pandoc"]
fn pandoc_reads_a_width_once_it_is_plain() {
    let table = r"\begin{tabular}{p{\linewidth/4}p{\linewidth*3/4}}a & b\end{tabular}";
    let html = |latex: &str| pandoc(&["-f", "latex", "-t", "html"], latex);
    assert!(!html(table).contains("25%"));
    assert!(html(&rewritten(table, &["--target", "plain"]).stdout).contains("width: 25%"));
}
