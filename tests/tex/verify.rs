//! `--verify`, which runs TeX itself.

use crate::common::{Folder, document};

const FLAGS: [&str; 3] = ["rewrite", "--round", "--verify"];

#[test]
#[ignore = "needs TeX"]
fn only_the_change_at_fault_is_held_back() {
    let text =
        |first: &str| document(&format!(r"\hspace{{{first}}}\newpage\rule{{\linewidth/7}}{{1pt}}\input{{../part}}"));
    let folder = Folder::new(&[("paper/-main $x.tex", &text("1pt+2pt")), ("part.tex", r"\hspace{1em*2}a")]);
    let run = folder.run(&FLAGS);
    assert_eq!(run.status, 1, "{}", run.stderr);
    assert!(
        run.stderr.contains(r"warning[unconfirmed]: held back: when `\linewidth/7` becomes")
            && run.stderr.contains("page 2 of"),
        "{}",
        run.stderr
    );
    assert!(run.stderr.contains("not expressions that never ran"));
    assert_eq!(
        folder.contents(),
        [("paper/-main $x.tex".into(), text("3pt")), ("part.tex".into(), r"\hspace{2em}a".into())]
    );
}

#[test]
#[ignore = "needs TeX"]
fn calc_stays_while_a_site_is_held_back() {
    let folder = Folder::new(&[("main.tex", &document(r"\rule{\linewidth/7}{1pt}"))]);
    let before = folder.contents();
    assert_eq!(folder.run(&[&FLAGS[..], &["--drop-calc"]].concat()).status, 1);
    assert_eq!(folder.contents(), before);
    assert_eq!(folder.run(&["rewrite", "--verify", "--drop-calc"]).status, 0);
    assert!(!folder.read("main.tex").contains("calc"));
}

#[test]
#[ignore = "needs TeX"]
fn an_original_that_lacks_calc_is_compared_as_if_it_had_it() {
    for site in [r"\hspace{\linewidth*\real{0.5}}", r"\hspace{\linewidth/2}"] {
        let text = |site: &str| {
            format!(r"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}a{site}b\end{{document}}")
        };
        let folder = Folder::new(&[("main.tex", &text(site))]);
        assert_eq!(folder.run(&["rewrite", "--verify"]).status, 0);
        assert_eq!(folder.read("main.tex"), text(r"\hspace{0.5\linewidth}"));
    }
}

#[test]
#[ignore = "needs TeX"]
fn nothing_is_written_when_the_original_fails_or_never_ends() {
    for (fault, message) in [(r"\nonsense", "Undefined control sequence"), (r"\def\again{\again}\again", "time limit")]
    {
        let folder = Folder::new(&[("main.tex", &document(&format!(r"\hspace{{1pt+2pt}}{fault}")))]);
        let (before, run) = (folder.contents(), folder.run(&["rewrite", "--verify", "--timeout", "5"]));
        assert!(run.status == 2 && run.stderr.contains(message), "{}", run.stderr);
        assert_eq!(folder.contents(), before);
    }
}

#[test]
#[ignore = "needs TeX"]
fn the_document_chooses_the_engine_and_gets_no_shell() {
    let body = r"\ifdefined\directlua\else\wrongengine\fi\ifnum\directlua{tex.print(status.shell_escape)}=0 \else\hasshell\fi\hspace{1pt+2pt}";
    for text in [
        format!("% !TeX program = lualatex\n{}", document(body)),
        document(&format!(r"\usepackage{{luacode}}<BODY>{body}")),
    ] {
        let run = Folder::new(&[("main.tex", &text)]).run(&["rewrite", "--verify"]);
        assert_eq!(run.status, 0, "{}", run.stderr);
    }
}
