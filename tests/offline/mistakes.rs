//! What `check` finds, what it leaves alone, and what `--fix` makes of it.

use serde_json::Value;

use crate::common::{Folder, mistakes, repository};

fn said(text: &str) -> String {
    Folder::new(&[]).pipe(&["check", "--quiet", "--format", "concise", "-"], text).stdout
}

#[test]
fn each_mistake_gets_one_diagnostic_and_its_fix() {
    for mistake in mistakes() {
        let found = said(&mistake.wrong);
        assert!(found.lines().count() == 1 && found.contains(mistake.diagnostic), "{}{found}", mistake.wrong);
        let after = Folder::new(&[]).pipe(&["check", "--fix", "--unsafe-fixes", "-"], &mistake.wrong).stdout;
        assert_eq!(&after, mistake.fixed.as_ref().unwrap_or(&mistake.wrong));
        assert!(mistake.fixed.is_none() || said(&after).is_empty(), "{after}");
    }
}

#[test]
fn every_rule_has_a_row() {
    for file in repository().join("src/lint/rules").read_dir().unwrap().flatten() {
        let code = format!("[{}]", file.path().file_stem().unwrap().to_str().unwrap().replace('_', "-"));
        assert!(code == "[mod]" || mistakes().iter().any(|mistake| mistake.diagnostic.ends_with(&code)), "{code}");
    }
}

#[test]
fn a_declaration_in_a_float_does_not_hide_the_indent_outside() {
    let float = r"\begin{figure}\caption{A long caption, with commas, and more.}\label{a}\centering a\end{figure}";
    let text = format!("\\documentclass{{article}}\\begin{{document}}{float}\nText.\n\n\\rule{{\\linewidth}}{{1pt}}");
    assert!(said(&text).contains("indent"));
}

#[test]
fn reported_mistakes_are_found_and_their_corrections_pass() {
    for entry in repository().join("tests/documents/mistakes").read_dir().unwrap().flatten() {
        let of = |name: &str| said(&std::fs::read_to_string(entry.path().join(name)).unwrap());
        assert!(!of("bad.tex").is_empty() && of("good.tex").is_empty(), "{}", entry.path().display());
    }
}

#[test]
fn troubles_of_layout_are_found_without_tex_and_their_corrections_pass() {
    let folders =
        repository().join("tests/documents/layout").read_dir().unwrap().flatten().filter(|entry| entry.path().is_dir());
    for entry in folders {
        let of = |name: &str| Folder::copy_of(&entry.path()).run(&["check", "--quiet", name]).stdout;
        assert!(!of("bad.tex").is_empty() && of("good.tex").is_empty(), "{}", entry.path().display());
    }
}

#[test]
fn an_unknown_page_is_explained_and_its_shares_are_checked() {
    let text = r"\documentclass{article}\usepackage{savetrees}\begin{document}\noindent\rule{1.1\linewidth}{1pt} \rule{17cm}{1pt}\end{document}";
    let run = Folder::new(&[("a.tex", text)]).run(&["check", "--format", "concise"]);
    assert!(run.stdout.lines().count() == 1 && run.stdout.contains("at least 10% wider"), "{}", run.stdout);
    assert!(run.stderr.contains("because of the package `savetrees`"), "{}", run.stderr);
    let stated = Folder::new(&[("a.tex", text), ("texcalc.toml", "[values]\n'\\textwidth' = '16cm'\n")]);
    assert_eq!(stated.run(&["check", "--format", "concise"]).stdout.lines().count(), 2);
}

#[test]
fn a_damaged_picture_has_no_size() {
    let text =
        r"\documentclass{article}\usepackage{graphicx}\begin{document}\includegraphics[scale=90]{a}\end{document}";
    for (name, content) in
        [("a.pdf", "%PDF-1.5\n1 0 obj"), ("a.png", "PNG"), ("a.eps", "%!\n%%BoundingBox: 0 0 1e99 nan")]
    {
        assert_eq!(Folder::new(&[("a.tex", text), (name, content)]).run(&["check", "--strict"]).status, 0);
    }
    let sound = Folder::new(&[("a.tex", text), ("a.eps", "%!\n%%BoundingBox: 0 0 20 10")]);
    assert_eq!(sound.run(&["check", "--strict"]).status, 1);
}

#[test]
fn what_tex_accepts_gets_no_warning() {
    for entry in
        repository().join("tests/documents/valid").read_dir().unwrap().flatten().filter(|entry| entry.path().is_dir())
    {
        let run = Folder::copy_of(&entry.path()).run(&["check", "--strict", "--with-packages"]);
        assert_eq!(run.status, 0, "{}", run.stdout);
    }
    let texts = [
        r"\fontsize{10}{12}\put(1,2){a}\parbox[t][][t]{1cm}{a}\parbox[t][\relax][t]{1cm}{a}",
        r"\multirow{2}{*}{a}\multirow{2}{=}{a}\resizebox{!}{1cm}{a}\titlespacing{\section}{0pt}{*2}{*1}",
        r"\multirow{2.2}{*}{a}\def\size{6in,9in}\geometry{papersize={\size}}",
        r"\documentclass{beamer}\setbeameroption{show notes on second screen}\begin{document}\hspace{1pt+2pt}\end{document}",
        r"\setlist{left=0pt .. 1em,leftmargin=*}\adjustbox{raise={1pt}{2pt}}{a}",
        r"\begin{align}a\\ [b,c]\end{align}",
        "\\setlength\\parskip\\itemsep\n\n\\relax",
        r"T\kern-.1667em\lower.5ex\hbox{E}\hskip 1em text\relax\advance\count0 by \value{page}",
        r"\setlength\skip{\footins 9pt}\hspace{\fontdimen2\the\font}\the\numexpr 1+2.5",
        r"\NewTableCommand \toprule [1] [] {}\let\mine\hskip\iffalse\vspace{10}\fi",
        r"\kern\numexpr2+1\relax\parindent\relax\parskip=\number\dimexpr1pt*2\relax sp\relax",
        r"\catcode`*=11 \newdimen\dp* {\dp0=0pt}",
        r"\begin{psmatrix}a\\ [name=C] b\end{psmatrix}\psmatrix a\\ [name=C] b\endpsmatrix",
        r"\usepackage[config=altsf]{subfig}\subfigure[a]{b}",
        r"\documentclass{powersem}\setlength{\slideheight}{1cm}",
        r"\documentclass{article}\def\make#1{\newcounter{#1count}}\make{step}\setcounter{stepcount}{1}",
        r"\documentclass{standalone}\setcounter{figure}{1}",
        r"\usepackage{amsmath}\def\ba#1\ea{\begin{align}#1\end{align}}\ba a\\ [b]\ea",
        r"\NewCommandCopy\h\hspace{3}",
        r"\newenvironment{eqs}{\begin{align}}{\end{align}}\begin{eqs}a\\ [b,c]\end{eqs}",
        &format!(r"\begin{{align}}{} [b,c]\end{{align}}", r"a&=\alpha\\".repeat(2000)),
        r"$if(x)$\setlength{\parskip}{$x$}$endif$",
        r"\resizebox{\linewidth}{!}{\begin{tabular}{p{\linewidth}}a\end{tabular}}",
        r"\hspace*{-1cm}\begin{tabular}{p{\linewidth}}a\end{tabular}",
    ];
    for text in texts {
        assert_eq!(said(text), "", "{text}");
    }
}

#[test]
fn what_may_never_run_is_no_error() {
    for text in [
        r"\newcommand{\hide}[1]{}\hide{\vspace{10}}",
        r"\documentclass{unknown}\setlength{\perhapscount}{3}",
        r"see |\vskip| and",
    ] {
        assert!(said(text).contains("warning[") && !said(text).contains("error["), "{text}");
    }
}

#[test]
fn only_safe_fixes_are_made_unasked_and_a_diff_writes_nothing() {
    let text = "caf\u{e9} \\vspace{0}\r\n\\hspace{\\textwith}\r\n";
    let folder = Folder::new(&[("a.tex", text)]);
    let preview = folder.run(&["check", "--diff"]);
    assert!(preview.status == 1 && preview.stdout.contains("\\vspace{0pt}") && folder.read("a.tex") == text);
    assert_eq!(folder.run(&["check", "--fix"]).status, 0);
    assert_eq!(folder.read("a.tex"), text.replace("{0}", "{0pt}"));
    assert_eq!(folder.run(&["check", "--strict"]).status, 1);
}

#[test]
fn fixes_are_in_json_and_sarif() {
    let of = |format: &str| -> Value {
        serde_json::from_str(&Folder::new(&[]).pipe(&["check", "--format", format, "-"], r"\vspace{0}").stdout).unwrap()
    };
    assert_eq!(
        of("json")[0]["fix"],
        serde_json::json!({"line": 1, "column": 9, "end_line": 1, "end_column": 10, "text": "0pt", "safe": true})
    );
    let sarif = of("sarif");
    assert_eq!(
        sarif.pointer("/runs/0/results/0/fixes/0/artifactChanges/0/replacements/0/insertedContent/text").unwrap(),
        "0pt"
    );
}

#[test]
fn on_a_line_that_is_not_known_a_repair_asks_for_no_more_than_the_line() {
    let source = r"\documentclass{article}\begin{document}{\twocolumn}\noindent\rule{20cm}{1pt}\end{document}";
    let said = Folder::new(&[]).pipe(&["check", "--format", "concise", "-"], source).stdout;
    assert!(said.contains("at least") && said.contains(r"write `\linewidth`"), "{said}");
}

#[test]
fn a_corrected_length_that_does_not_fit_is_reported_before_it_is_repaired() {
    let text = |body: &str| format!("\\documentclass{{article}}\\begin{{document}}\n{body}\n\\end{{document}}");
    let folder = Folder::new(&[("a.tex", &text(r"\parbox{textwidth}{a}"))]);
    assert!(folder.run(&["check", "--fix", "--unsafe-fixes"]).stdout.contains("[box-too-wide]"));
    assert_eq!(folder.read("a.tex"), text(r"\parbox{\textwidth}{a}"));
    folder.run(&["check", "--fix", "--unsafe-fixes"]);
    assert_eq!(folder.read("a.tex"), text(r"\noindent\parbox{\textwidth}{a}"));
}

#[test]
fn a_scaled_box_has_no_exact_excess() {
    let found = said(r"\documentclass{article}\usepackage{graphicx}\begin{document}\noindent\resizebox{20cm}{!}{a}");
    assert!(found.contains("is at least 223."), "{found}");
}
