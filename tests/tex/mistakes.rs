//! What `check` says, held to TeX.

use rayon::prelude::*;

use crate::common::{Folder, mistakes, repository};
use crate::engine::{Log, typeset, typeset_in};

fn complains(log: &Log) -> bool {
    !log.errors().is_empty() || ["Overfull", "Underfull", "inside a group"].iter().any(|word| log.0.contains(word))
}

#[test]
#[ignore = "needs TeX"]
fn tex_stumbles_over_each_mistake_and_over_no_fix() {
    mistakes().par_iter().filter(|mistake| !mistake.diagnostic.contains("bad-directive")).for_each(|mistake| {
        let engine = if mistake.wrong.contains("xelatex") { "xelatex" } else { "pdflatex" };
        let log = |text: &String| typeset_in(&Folder::new(&[("main.tex", text)]), engine, "main.tex");
        let (wrong, meant) = (log(&mistake.wrong), mistake.meant.as_ref().map(log));
        assert!(!meant.as_ref().is_some_and(complains), "{}", mistake.wrong);
        assert!(complains(&wrong) || meant.is_some_and(|meant| meant.pages() != wrong.pages()), "{}", mistake.wrong);
    });
}

#[test]
#[ignore = "needs TeX"]
fn a_repair_gives_the_pages_that_were_meant_or_is_not_made() {
    let folders: Vec<_> = repository()
        .join("tests/documents/misrepaired")
        .read_dir()
        .unwrap()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    folders.par_iter().filter(|source| source.is_dir()).for_each(|source| {
        let folder = Folder::copy_of(source);
        let typed = folder.read("main.tex");
        folder.run(&["check", "--fix", "--unsafe-fixes", "main.tex"]);
        let fixed = folder.read("main.tex");
        let is_as_meant = || {
            source.join("meant.tex").exists()
                && typeset(&fixed).sound_pages() == typeset(&folder.read("meant.tex")).pages()
        };
        assert!(fixed == typed || is_as_meant(), "{fixed}");
    });
}

/// A right term, and a way to mistype it.
fn mistyped_term(random: &mut fastrand::Rng) -> (String, String) {
    let lengths = [r"\linewidth", r"\rigid", r"\rubber", r"\wide", r"\summed", r"\widthof{Fig.~1, 2*3 inch}", "3mm"];
    let length = lengths[random.usize(..lengths.len())];
    let (whole, fraction) = (random.u8(2..4), format!("0.{}", random.u8(1..10)));
    match random.u8(..9) {
        0 => (format!("({length})*{whole}"), format!("{whole}*{length}")),
        1 => (format!(r"({length})*\real{{{fraction}}}"), format!("{fraction}*{length}")),
        2 => (format!(r"({length})*\real{{{fraction}}}"), format!(r"{fraction}\times {length}")),
        3 => (format!(r"({length})*\real{{{fraction}}}"), format!("({length})*{fraction}")),
        4 => (format!(r"({length}-1pt)*\real{{{fraction}}}"), format!("{fraction}({length}-1pt)")),
        5 => (format!("{whole}mm"), format!("{whole}{}", ["~mm", r"\,mm", " mms"][random.usize(..3)])),
        6 => (format!(r"{fraction}\linewidth"), format!("{fraction}linewidth")),
        7 => (format!("({length})*-1"), format!("-({length})")),
        _ => (length.into(), length.into()),
    }
}

#[test]
#[ignore = "needs TeX"]
fn a_safe_repair_of_a_mistyped_expression_gives_the_value_of_the_original() {
    let mut random = fastrand::Rng::with_seed(1);
    let (right, typed): (Vec<_>, Vec<_>) = (0..600)
        .map(|_| {
            let (right, typed): (Vec<_>, Vec<_>) = (0..random.usize(1..3)).map(|_| mistyped_term(&mut random)).unzip();
            let operator = ["+", "-"][random.usize(..2)];
            let case = |terms: Vec<String>| format!(r"\hbox{{\hspace{{{}}}}}", terms.join(operator));
            (case(right), case(typed))
        })
        .unzip();
    for packages in [r"\usepackage{calc}", ""] {
        let document = |packages: &str, lines: &[&str]| {
            let names = r"\newlength\rigid\setlength\rigid{7pt}\newlength\rubber\setlength\rubber{5pt plus 1fil}\newcommand\wide{8mm}\newcommand\summed{2mm+1pt}";
            format!(
                "\\documentclass{{article}}{packages}{names}\\begin{{document}}\n{}\n\\end{{document}}",
                lines.join("\n")
            )
        };
        let fixed = Folder::new(&[])
            .pipe(&["check", "--fix", "-"], &document(packages, &typed.iter().map(|line| &**line).collect::<Vec<_>>()))
            .stdout;
        let changed = fixed.lines().skip(1).zip(&typed).zip(&right).filter(|((fixed, typed), _)| fixed != typed);
        let (fixed, right): (Vec<_>, Vec<_>) = changed.map(|((fixed, _), right)| (fixed, &**right)).unzip();
        assert!(fixed.len() > 200, "{}", fixed.len());
        let skips = |text: String| {
            let pages = typeset(&text).sound_pages().join("\n");
            let boxes = pages.split("\n...\\hbox(0.0+0.0)").skip(1).filter_map(|inside| inside.lines().nth(1));
            boxes.filter(|line| line.starts_with(r"....\glue ")).map(String::from).collect::<Vec<_>>()
        };
        let (found, expected) = (skips(document(packages, &fixed)), skips(document(r"\usepackage{calc}", &right)));
        assert!(found.len() >= fixed.len() && found.len() == expected.len());
        assert_eq!(found.iter().zip(&expected).zip(&fixed).find(|((found, expected), _)| found != expected), None);
    }
}
