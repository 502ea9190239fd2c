//! `texcalc check` and its formats.

use serde_json::Value;
use texcalc::{Options, Severity, check};

use crate::common::{Folder, document};

fn codes(text: &str) -> Vec<&'static str> {
    check(text.as_bytes(), &Options::default()).unwrap().iter().map(|diagnostic| diagnostic.code).collect()
}

#[test]
fn a_hint_gives_the_corrected_text() {
    let corrections = [
        (r"2*(\textwidth-1cm)", r"\dimexpr(\textwidth-1cm)*2\relax"),
        (r"1pt+0.5*\textwidth", r"1pt+0.5\textwidth"),
        (r"\textwidth*0.5", r"0.5\textwidth"),
        (r"-(\textwidth-1cm)", r"(\textwidth-1cm)*-1"),
        (r"(\textwidth-1cm", r"(\textwidth-1cm)"),
        (r"0.68\widthof{text}", r"\widthof{text}*\real{0.68}"),
        (r"\real{0.5}*\textwidth", r"0.5\textwidth"),
    ];
    for (wrong, right) in corrections {
        let found = |expression: &str| {
            check(format!(r"\hspace{{{expression}}}").as_bytes(), &Options::default()).unwrap().into_iter().next()
        };
        let error = found(wrong).unwrap();
        assert_eq!((error.severity, error.hint), (Severity::Error, Some(format!("write `{right}`"))));
        assert!(found(right).is_none_or(|left| left.severity == Severity::Note));
    }
}

#[test]
fn calc_syntax_that_calc_does_not_read_is_a_warning() {
    let places = [
        r"\begin{tabular}{l}a\\[1pt+2pt]\end{tabular}",
        r"\toprule[\arrayrulewidth*2]",
        r"\kern-\widthof{a}",
        r"\TextField[width={\hsize-\widthof{a}}]{a}",
        r"\deflength{\gap}{1pt*\real{2}}",
    ];
    for place in places {
        assert_eq!(codes(&document(place)), ["not-calc"], "{place}");
    }
}

#[test]
fn valid_latex_has_no_error() {
    let valid = [
        r"\setlength{\gap}{\dimexpr(1pt+2pt)*2}",
        r"\resizebox{!}{*}{a}",
        r"\begin{align}a\\ [x+1]\end{align}",
        r"\titlespacing{\section}{0pt}{*2}{*1}",
        r"\deflength{\gap}{1pt+2pt}",
        r"\geometry{margin={1cm,2cm}}",
    ];
    for text in valid {
        assert_eq!(codes(&document(text)), [""; 0], "{text}");
    }
    assert_eq!(codes(&document(r"\hspace{2\mystery+1pt}\hspace{1pt\ifx\a\b+1pt\fi}")), ["unknown-name"; 2]);
}

#[test]
fn calc_is_missed_only_when_every_package_is_known() {
    let text = |package: &str| format!(r"\documentclass{{article}}\usepackage{{{package}}}\hspace{{1pt+2pt}}");
    assert_eq!(codes(&text("graphicx")), ["folded", "calc-not-loaded"]);
    assert_eq!(codes(&text("mathtools")), ["folded"]);
    assert_eq!(codes(&text("some-unknown-package")), ["folded"]);
}

#[test]
fn each_format_gives_the_place_and_code() {
    let folder = Folder::new(&[("a.tex", "\n\\hspace{2cm+4}\\hspace{1pt+2pt}")]);
    let output = |format: &str| {
        let run = folder.run(&["check", "--format", format]);
        assert_eq!(run.status, 1);
        run.stdout
    };
    assert!(output("concise").starts_with("a.tex:2:13: error[missing-unit]: "));
    assert!(
        output("text").contains("--> a.tex:2:13\n  |\n2 | \\hspace{2cm+4}\\hspace{1pt+2pt}\n  |             ^\n"),
        "{}",
        output("text")
    );
    assert!(
        output("github")
            .starts_with("::error file=a.tex,line=2,endLine=2,col=13,endColumn=14,title=texcalc (missing-unit)::")
    );
    let json: Value = serde_json::from_str(&output("json")).unwrap();
    assert_eq!(
        (&json[0]["column"], &json[1]["code"], &json[1]["replacement"]),
        (&13.into(), &"folded".into(), &"3pt".into())
    );
    let sarif: Value = serde_json::from_str(&output("sarif")).unwrap();
    assert_eq!(sarif["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["region"]["startColumn"], 13);
    assert!(folder.run(&["check", "--statistics"]).stdout.starts_with("    1 error[missing-unit]"));
    assert_eq!(folder.run(&["check", "--ignore", "missing-unit"]).status, 0);
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::new(&[("a.tex", r"\hspace{1pt+2pt}")]);
    for arguments in [&["check"][..], &["rewrite", "--diff"]] {
        let coloured = |no_color: &str| {
            folder
                .command(arguments)
                .env("CLICOLOR_FORCE", "1")
                .env("NO_COLOR", no_color)
                .output()
                .unwrap()
                .stdout
                .contains(&0x1B)
        };
        assert!(coloured("") && !coloured("1"));
    }
}

#[cfg(unix)]
#[test]
fn text_from_files_and_their_names_stays_text() {
    let folder = Folder::new(&[(
        "::a\n::error::b\x1B[2J##[x].tex",
        "\x1B[2J\u{9B}\\hspace{1em % ##[error]\n::error::c\x1B+2pt}\\hspace{1em %\x1B##[d]\n+2pt}",
    )]);
    for format in ["text", "concise", "json", "github", "sarif"] {
        let run = folder.run(&["check", "--format", format]);
        let commands = run.stdout.lines().filter(|line| line.trim_start().starts_with("::")).count();
        assert_eq!(commands, if format == "github" { 2 } else { 0 }, "{}", run.stdout);
        assert!(!run.stdout.contains(['\x1B', '\u{9B}']) && !run.stdout.contains("##["), "{}", run.stdout);
    }
    let run = folder.run(&["rewrite", "--check", "-v"]);
    assert!(run.stdout.lines().count() == 1 && !(run.stdout + &run.stderr).contains('\x1B'));
}

#[test]
fn directives_are_found_only_in_comments() {
    assert_eq!(codes("\\hspace{2cm+4}\n% a texcalc: skip-file b"), [""; 0]);
    assert_eq!(
        codes("texcalc: skip-file \\verb|% texcalc: off| \\% texcalc: off\n\\hspace{1pt+2pt} % run texcalc on this"),
        ["folded"]
    );
    for misspelt in ["texcalc: skipfile", "texcalc skip", "TeXcalc: skip", "texcalc: Off"] {
        assert_eq!(codes(&format!("% {misspelt}\n\\hspace{{1pt+2pt}}")), ["bad-directive", "folded"]);
    }
}
