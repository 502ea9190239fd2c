//! `texcalc eval`. tests/tex holds its values to LaTeX's.

use serde_json::Value;

use crate::common::{Folder, Run, document};

fn eval(arguments: &[&str]) -> Run {
    Folder::new(&[]).run(&[&["eval"], arguments].concat())
}

fn statements(text: &str) -> Run {
    Folder::new(&[]).pipe(&["eval"], text)
}

#[test]
fn expressions_give_a_line_each() {
    assert_eq!(
        eval(&["2cm+3mm", "-7/2", r"\ans*2", "--set", "page=3", r"\value{page}*2"]).stdout,
        "65.44131pt\n-3\n-6\n6\n"
    );
    assert_eq!(eval(&["--type", "dimen", "1pt plus 1pt"]).stdout, "1.0pt\n");
    assert_eq!(eval(&["--type", "integer", "--set", r"\textwidth=1pt", r"\textwidth/2"]).stdout, "32768\n");
    assert_eq!(eval(&["--unit", "cm", "2cm plus 1in minus 1fil"]).stdout, "2cm plus 2.54cm minus 1.0fil\n");
}

#[test]
fn unknowns_leave_a_simplified_form() {
    assert_eq!(
        eval(&[r"(1pt+2pt)*2+\textwidth/2", r"\mine/4"]).stdout,
        "\\dimexpr6pt+0.5\\textwidth\\relax\n0.25\\mine\n"
    );
}

#[test]
fn steps_show_what_truncation_lost() {
    assert_eq!(eval(&["--steps", "7/2+1"]).stdout, "7 / 2 = 3  (truncation lost 1/2)\n3 + 1 = 4\n4\n");
}

#[test]
fn an_error_points_at_its_column() {
    let run = eval(&["2cm+4", "1+1"]);
    assert!(run.status == 1 && run.stdout == "2\n" && run.stderr.contains("expression:1:5"), "{}", run.stderr);
    assert!(eval(&[r"2*\textwidth"]).stderr.contains(r"write `2\textwidth`"));
    let records: Vec<Value> = eval(&["--format", "json", "1pt*2", "1/0"])
        .stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!((&records[0]["value"], &records[0]["sp"]), (&"2.0pt".into(), &131_072.into()));
    assert_eq!((&records[1]["error"]["code"], &records[1]["error"]["column"]), (&"division-by-zero".into(), &2.into()));
}

#[test]
fn a_document_gives_what_its_preamble_knows() {
    let folder = Folder::new(&[
        ("main.tex", &document(r"\newcommand{\half}[1]{#1/2}\input{setup}<BODY>\setlength{\gutter}{9pt}")),
        ("setup.tex", r"\setlength{\textwidth}{300pt}\setlength{\gutter}{\textwidth/100}"),
    ]);
    assert_eq!(
        folder.run(&["eval", "--in", "main.tex", r"\half{\gutter}", r"\value{m}", r"\textwidth"]).stdout,
        "1.5pt\n-17\n300.0pt\n"
    );
}

#[test]
fn statements_follow_latex() {
    let program = r"\newlength{\x}\newcounter{n}
\newcommand{\factorial}[1]{%
  \ifnum#1>1 #1*\factorial{\numexpr#1-1\relax}\else 1\fi}
\factorial{10}
{\setlength{\x}{1pt}\setcounter{n}{2}
\x
}
\x
\loop
  \stepcounter{n}
  \value{n}
\ifnum\value{n}<4 \repeat
\ifodd\ans 1\else 0\fi";
    assert_eq!(statements(program).stdout, "3628800\n1.0pt\n0.0pt\n3\n4\n0\n");
}

#[test]
fn an_error_costs_one_statement() {
    let run = statements("1+1\n\\setlength{\\typo}{1pt}\n2+2\n");
    assert!(run.status == 1 && run.stdout == "2\n4\n" && run.stderr.contains("-:2:12"), "{}", run.stderr);
}

#[test]
fn runaway_recursion_and_looping_end() {
    for runaway in [
        r"\def\f{\f}\f",
        r"\def\f{1+\f}\f",
        r"\def\f#1{\f{#1#1}}\f1",
        r"\loop\ifnum1>0 \repeat",
        r"\def\f{\ifnum\f>0 \fi}\f",
        r"\def\f{{\f}}\f",
    ] {
        let run = statements(runaway);
        assert!(run.status == 1 && run.stderr.contains("error[limit]"), "{runaway}: {}", run.stderr);
    }
}

#[test]
fn a_key_at_the_very_start_is_an_error() {
    assert_eq!(Folder::new(&[]).run(&["eval", "width=345"]).status, 1);
}
