//! `check --typeset` finds what TeX complains of, at its cause, and its repairs silence TeX.

use rayon::prelude::*;

use crate::common::{Folder, repository};

const PICTURE: &str = "{example-image}";

fn paper(preamble: &str, body: &str) -> String {
    let class = if preamble.starts_with(r"\documentclass") { "" } else { r"\documentclass{article}" };
    format!("{class}{preamble}\\usepackage{{graphicx}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
}

fn said(folder: &Folder, flags: &[&str]) -> String {
    folder.run(&[&["check", "--typeset", "--format", "concise"], flags].concat()).stdout
}

#[test]
#[ignore = "needs TeX"]
fn each_cause_is_named_and_repaired_once() {
    let cells = ["Configuration"; 5].join("&");
    let cases = [
        ("", format!(r"\noindent\includegraphics[scale=1.3]{PICTURE}"), "box-too-wide", r"[width=\linewidth]"),
        ("", r"\begin{quote}\parbox{\textwidth}{a}\end{quote}".into(), "box-too-wide", r"\parbox{\linewidth}"),
        (
            r"\usepackage{xcolor}",
            r"\noindent\fcolorbox{red}{red}{\parbox{\linewidth}{a}}".into(),
            "with its frame",
            r"-2\fboxsep",
        ),
        ("", r"\rule{\linewidth}{1pt}".into(), "paragraph's indent", r"\noindent\rule"),
        (
            r"\documentclass{revtex4-2}",
            r"\noindent\begin{tabular}{p{9cm}p{9cm}}a&b\end{tabular}".into(),
            "table-too-wide",
            "p{8.",
        ),
        ("", r"\noindent\fbox{\parbox{\linewidth}{a}}".into(), "with its frame", r"-2\fboxsep-2\fboxrule"),
        ("", r"\noindent\begin{tabular}{p{7cm}p{7cm}}a&b\end{tabular}".into(), "table-too-wide", "p{5.64cm}"),
        ("", format!(r"\noindent\begin{{tabular}}{{lllll}}{cells}\end{{tabular}}"), "table-too-wide", r"\tabcolsep"),
        (
            "",
            format!(r"\begin{{figure}}\includegraphics[width=3cm,height=21cm]{PICTURE}\end{{figure}}"),
            "box-too-tall",
            r"\textheight",
        ),
        (
            r"\newcommand{\wide}[1]{\noindent\rule{#1}{1pt}}",
            r"\wide{15cm}".into(),
            "box-too-wide",
            r"\wide{\linewidth}",
        ),
        (r"\usepackage{fancyhdr}\pagestyle{fancy}\lhead{a\\b}", "a".into(), "head-too-small", r"\headheight"),
    ];
    cases.par_iter().for_each(|(preamble, body, cause, repaired)| {
        let folder = Folder::new(&[("main.tex", &paper(preamble, body))]);
        let found = said(&folder, &[]);
        assert!(found.lines().count() == 1 && found.contains(cause), "{body}: {found}");
        assert_eq!(said(&folder, &["--fix"]), "", "{body}");
        let once = folder.read("main.tex");
        assert!(once.contains(repaired), "{once}");
        assert_eq!((said(&folder, &["--fix"]), folder.read("main.tex")), (String::new(), once));
    });
}

#[test]
#[ignore = "needs TeX"]
fn recorded_complaints_are_read_from_each_engine() {
    let part = "a\n\n\\noindent\\rule{355pt}{1pt}\n\n\\parbox{1cm}{\\texttt{unbreakable}}\n\n\\nonsense\n";
    ["pdflatex", "xelatex", "lualatex"].par_iter().for_each(|engine| {
        let folder = Folder::new(&[("main.tex", &paper("", r"\input{part}")), ("part.tex", part)]);
        let found = said(&folder, &["--engine", engine]);
        let lines: Vec<_> = found.lines().collect();
        assert_eq!(lines.len(), 3, "{engine}: {found}");
        assert!(lines[0].starts_with("part.tex:3:16: warning[box-too-wide]: this box is 10.0pt"), "{found}");
        assert!(lines[1].starts_with("part.tex:5:") && lines[1].contains("text-too-wide"), "{found}");
        assert!(lines[2].starts_with("part.tex:7:1: error[tex-error]: TeX says: Undefined control"), "{found}");
    });
}

#[test]
#[ignore = "needs TeX"]
fn what_looks_deliberate_needs_the_flag_and_prose_is_never_changed() {
    let text = paper("", "\\noindent\\rule{1.2\\textwidth}{1pt}\n\n\\parbox{1cm}{\\texttt{unbreakable}}");
    let folder = Folder::new(&[("main.tex", &text)]);
    assert_eq!((said(&folder, &["--fix"]).lines().count(), folder.read("main.tex")), (2, text.clone()));
    assert!(said(&folder, &["--fix", "--unsafe-fixes"]).contains("text-too-wide"));
    assert_eq!(folder.read("main.tex"), text.replace(r"1.2\textwidth", r"\linewidth"));
}

#[test]
#[ignore = "needs TeX"]
fn a_missing_picture_does_not_hide_the_rest() {
    let folder = Folder::new(&[("main.tex", &paper("", "\\includegraphics{lost}\n\n\\noindent\\rule{15cm}{1pt}"))]);
    let found = said(&folder, &[]);
    assert!(found.contains("main.tex:3:1: error[tex-error]") && found.contains("main.tex:5:"), "{found}");
}

#[test]
#[ignore = "needs TeX"]
fn each_example_that_needs_tex_gives_its_diagnostic() {
    let page = std::fs::read_to_string(repository().join("docs/diagnostics.md")).unwrap();
    let entries: Vec<_> = page.split("\n## ").filter(|entry| entry.contains("\nExample, with `--typeset`")).collect();
    assert!(!entries.is_empty());
    for entry in entries {
        let (code, example) = (entry.lines().next().unwrap(), entry.rsplit_once(":\n\n    ").unwrap().1);
        assert!(said(&Folder::new(&[("a.tex", example)]), &[]).contains(&format!("[{code}]")), "{code}");
    }
}
