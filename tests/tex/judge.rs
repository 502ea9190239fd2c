//! The judge itself. `--set` is told a wrong value of `\mathsurround`, so the rewrite plants a change of a known size.

use rayon::prelude::*;
use regex::Regex;

use crate::common::{Folder, repository};
use crate::engine::{are_near, typeset_in};
use crate::generate::seed;

const ENGINES: [&str; 3] = ["pdflatex", "lualatex", "xelatex"];
const JUST_ABOVE: &str = "0.0102pt";
const JUST_BELOW: &str = "0.0098pt";
const PLANTS: usize = 4;

fn plant(folder: &Folder, size: &str, more: &[&str]) -> i32 {
    let value = format!(r"\mathsurround={size}");
    folder.run(&[&["rewrite", "--with-packages", "--set", &value], more].concat()).status
}

fn is_noticed(folder: &Folder, size: &str, engine: &str) -> bool {
    let status = plant(&folder.copy(), size, &["--verify", "--tolerance", "0.01", "--engine", engine]);
    assert!(status < 2);
    status == 1
}

/// A document of the corpus without sites, but for `+\mathsurround` after one random length.
fn with_random_plant(random: &mut fastrand::Rng) -> Folder {
    let host =
        Regex::new(r"\\(setlength\{\\\w+\}|[hv]space\*?|parbox(\[.\])?|rule|begin\{minipage\}(\[.\])?)\{[^{}#]+\}")
            .unwrap();
    let name = random.choice(["cv", "pandoc", "paper", "slides", "thesis"]).unwrap();
    let folder = Folder::copy_of(&repository().join("corpus").join(name));
    assert_eq!(folder.run(&["rewrite", "--with-packages"]).status, 0);
    let files = folder.contents();
    let ends = files.iter().flat_map(|(name, text)| host.find_iter(text).map(move |call| (name, text, call.end() - 1)));
    let (name, text, end) = random.choice(ends.collect::<Vec<_>>()).unwrap();
    folder.write(name, [&text[..end], r"+\mathsurround", &text[end..]].concat());
    folder
}

#[test]
#[ignore = "needs TeX"]
fn a_change_just_above_the_tolerance_is_noticed_wherever_it_reaches_a_page() {
    let mut random = fastrand::Rng::with_seed(seed());
    let cases: Vec<_> =
        ENGINES.repeat(PLANTS).into_iter().map(|engine| (engine, with_random_plant(&mut random))).collect();
    let reaches_page = |(engine, folder): &&(&str, Folder)| {
        let (pages, planted) =
            (|folder: &Folder| typeset_in(&folder.copy(), engine, "main.tex").sound_pages(), folder.copy());
        plant(&planted, JUST_ABOVE, &[]);
        !are_near(&pages(folder), &pages(&planted))
    };
    let reaching: Vec<_> = cases.par_iter().filter(reaches_page).collect();
    assert!(reaching.len() >= ENGINES.len());
    reaching.par_iter().for_each(|(engine, folder)| {
        assert!(is_noticed(folder, JUST_ABOVE, engine), "{engine}: {:?}", folder.contents());
    });
}

#[test]
#[ignore = "needs TeX"]
fn no_character_hides_a_change_after_it() {
    let fonts = ["cmr10", "ec-lmr10", "cmmi10", "cmsy10", "cmex10"].map(|font| {
        format!(r"\font\shown={font} {{\shown\count1=0 \loop\char\count1\hskip0pt plus1pt\ifnum\count1<255 \advance\count1 1 \repeat}}")
    });
    let text = [
        r"\documentclass{article}\usepackage{calc}\tracinglostchars=0 \begin{document}",
        &fonts.join("\n"),
        r"\special{a^^J^^Jb}$\Omega\otimes\bigl\langle$ x\hspace{1pt+\mathsurround}x\end{document}",
    ];
    let folder = Folder::new(&[("main.tex", &text.join("\n"))]);
    ENGINES.par_iter().for_each(|engine| {
        assert!(is_noticed(&folder, JUST_ABOVE, engine) && !is_noticed(&folder, JUST_BELOW, engine), "{engine}");
    });
}

#[test]
#[ignore = "needs TeX"]
fn a_change_beside_the_pages_is_noticed() {
    let cases = [
        ("", r"\setlength{\pdfpagewidth}{20cm+\mathsurround}", "the paper of"),
        (r"\newwrite\out\immediate\openout\out=sizes.txt ", r"\immediate\write\out{\the\gap}", "sizes.txt"),
        (r"\usepackage{hyperref}", r"\pdfbookmark{\the\gap}{gap}", "main.out"),
        (r"\usepackage{bookmark}", r"\bookmark[page=1]{\the\gap}", "main.aux"),
    ];
    cases.par_iter().for_each(|(preamble, body, told)| {
        let start = r"\documentclass{article}\usepackage{calc}\newdimen\gap";
        let text = format!(
            r"{start}{preamble}\begin{{document}}\setlength{{\gap}}{{1pt+\mathsurround}}{body}x\end{{document}}"
        );
        let run = Folder::new(&[("main.tex", &text)]).run(&["rewrite", "--verify", "--set", r"\mathsurround=1pt"]);
        assert!(run.status == 1 && run.stderr.contains(told), "{}", run.stderr);
    });
}
