//! `migrate`, and the bounds of the natural forms.

use crate::common::{Folder, document, rewritten};
use crate::engine::typeset;

#[test]
#[ignore = "needs TeX"]
fn a_project_leaves_calc_in_natural_forms() {
    let body = r"\hspace{2mm+1mm}a\rule{\textwidth/10}{1pt}\makebox[\widthof{Label}]{b}\mine";
    let package = "\\RequirePackage{calc} % for calculations\n\\newcommand{\\mine}{\\hspace{\\parindent*2}c}";
    let folder =
        Folder::new(&[("main.tex", &document(&format!(r"\usepackage{{own}}<BODY>{body}"))), ("own.sty", package)]);
    let before = folder.contents();
    assert_eq!(folder.run(&["migrate", "--check"]).status, 1);
    assert_eq!(folder.contents(), before);
    let run = folder.run(&["migrate"]);
    let main = folder.read("main.tex");
    assert_eq!(run.status, 0, "{}", run.stderr);
    assert!(
        [r"\hspace{3mm}", r"\dimexpr\textwidth/10\relax", r"\widthOfLabel"].iter().all(|form| main.contains(form)),
        "{main}"
    );
    assert!(!main.contains("calc") && !folder.read("own.sty").contains("calc"));
    assert_eq!(folder.run(&["migrate", "--check"]).status, 0);
}

#[test]
#[ignore = "needs TeX"]
fn a_natural_form_that_shows_gives_way_to_the_exact_one() {
    let folder = Folder::new(&[("main.tex", &document(r"\setlength{\gap}{2mm+1mm}\number\gap\hspace{1cm+1cm}"))]);
    assert_eq!(folder.run(&["migrate"]).status, 0);
    let main = folder.read("main.tex");
    assert!(main.contains("{8.5358pt}") && main.contains("{2cm}"), "{main}");
}

#[test]
#[ignore = "needs TeX"]
fn a_document_that_fails_costs_only_itself() {
    let (good, bad) = (document(r"\hspace{1pt+2pt}"), document(r"\hspace{1pt+2pt}\nonsense"));
    let folder = Folder::new(&[("good.tex", &format!("% !TEX program = latexmk\n{good}")), ("bad.tex", &bad)]);
    let run = folder.run(&["migrate"]);
    assert!(run.stderr.contains(r"\nonsense") && run.stderr.contains("bad.tex:7"), "{}", run.stderr);
    assert!(run.status == 1 && folder.read("good.tex").contains("{3pt}"));
}

#[test]
#[ignore = "needs TeX"]
fn natural_forms_stay_within_their_bounds() {
    // Each expression, with how many scaled points it may be off. An em of 10pt is 10 scaled points for each 1/65536.
    let cases = [
        ("2mm+1mm", 64),
        ("21cm-5cm", 64),
        ("1cm*3", 64),
        ("0.78em+8.0em", 40),
        (r"\textwidth/7", 1),
        (r"-\baselineskip/7", 1),
    ];
    let probe =
        |(expression, _): &(&str, i32)| [r"\setlength{\gutter}{", expression, r"}\wlog{VALUE \number\gutter}"].concat();
    let before = document(&cases.iter().map(probe).collect::<String>());
    let after = rewritten(&before, &["--natural", "--drop-calc"]).stdout;
    let values = |text: &str| typeset(text).values().iter().map(|value| value.parse().unwrap()).collect::<Vec<i32>>();
    let (old, new) = (values(&before), values(&after));
    assert!(!after.contains("calc") && new.len() == cases.len());
    for (index, (expression, bound)) in cases.into_iter().enumerate() {
        assert!((old[index] - new[index]).abs() <= bound, "{expression}: {} and {}", old[index], new[index]);
    }
}

#[test]
#[ignore = "needs TeX"]
fn nothing_is_written_if_one_file_cannot_be() {
    let main = r"\documentclass{article}\usepackage{calc}\begin{document}a\input{one}b\end{document}";
    let folder = Folder::new(&[("main.tex", main), ("one.tex", r"\hspace{1pt+2pt}")]);
    folder.make_read_only("one.tex");
    let run = folder.run(&["migrate"]);
    assert!(run.status == 2 && run.stderr.contains("one.tex: it is read-only"), "{}", run.stderr);
    assert_eq!(folder.read("main.tex"), main);
}

#[test]
#[ignore = "needs TeX"]
fn the_readme_shows_real_output() {
    crate::common::hold_readme_to("migrate --diff paper.tex");
    crate::common::hold_readme_to("check --typeset --diff report.tex");
}

#[test]
#[ignore = "needs TeX"]
#[cfg(target_os = "linux")]
fn an_interrupt_stops_tex_and_writes_nothing() {
    use std::process::{Command, Stdio};

    let endless = document(r"\hspace{1pt+2pt}\loop\iftrue\repeat");
    let folder = Folder::new(&[("main.tex", &endless)]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_texcalc"));
    let mut migrate = command.arg("migrate").arg(folder.path("main.tex")).stderr(Stdio::null()).spawn().unwrap();
    let children = || {
        let threads = std::fs::read_dir(format!("/proc/{}/task", migrate.id())).unwrap().flatten();
        threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok()).collect::<String>()
    };
    let pause = || std::thread::sleep(std::time::Duration::from_millis(20));
    let tex = std::iter::repeat_with(children).inspect(|_| pause()).find(|found| !found.is_empty()).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", migrate.id())]).status().unwrap().success());
    assert_eq!(migrate.wait().unwrap().code(), Some(130));
    assert!(!std::path::Path::new("/proc").join(tex.trim()).exists());
    assert_eq!(folder.read("main.tex"), endless);
}

#[test]
#[ignore = "needs TeX"]
fn a_class_and_a_chapter_are_found_from_any_folder_of_the_repository() {
    for chapter in ["one", "examples/one"] {
        let main = format!(r"\documentclass{{own}}\begin{{document}}\input{{{chapter}}}\end{{document}}");
        let class = r"\LoadClass{article}\RequirePackage{calc}";
        let files = [
            ("examples/main.tex", &*main),
            ("examples/one.tex", r"a\hspace{1pt+2pt}b"),
            ("own.cls", class),
            (".git/HEAD", ""),
        ];
        let folder = Folder::new(&files);
        let run = folder.run(&["migrate"]);
        assert_eq!(
            [folder.read("own.cls"), folder.read("examples/one.tex")],
            [r"\LoadClass{article}", r"a\hspace{3pt}b"],
            "{}",
            run.stderr
        );
    }
}

#[test]
#[ignore = "needs TeX"]
fn a_template_that_loads_calc_itself_does_not_hold_it_in_the_class() {
    let template =
        r"\documentclass{own}$if(a)$\usepackage{calc}\hspace{\parindent*2}$endif$\begin{document}$body$\end{document}";
    let main = r"\documentclass{own}\begin{document}a\hspace{1pt+2pt}b\end{document}";
    let folder = Folder::new(&[
        ("main.tex", main),
        ("template.tex", template),
        ("own.cls", r"\LoadClass{article}\RequirePackage{calc}"),
    ]);
    folder.run(&["migrate"]);
    assert_eq!([folder.read("own.cls"), folder.read("template.tex")], [r"\LoadClass{article}", template]);
}
