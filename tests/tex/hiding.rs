//! Documents that hide a call, a definition or a site from the analysis. TeX judges what becomes of each.

use rayon::prelude::*;

use crate::common::{Folder, listed_documents};
use crate::engine::{pages_after_runs, typeset, typeset_in};
use crate::generate::seed;

/// The faults of the documents in `tests/documents/<set>` that typeset here.
fn broken(set: &str, all_typeset: bool) -> Vec<String> {
    let documents = listed_documents(set);
    let check = |listed: &crate::common::Listed| {
        let Some(expected) = pages_after_runs(&Folder::copy_of(&listed.folder), &listed.main, listed.runs) else {
            return all_typeset.then(|| format!("{} does not typeset", listed.folder.display()));
        };
        let folder = Folder::copy_of(&listed.folder);
        let arguments: Vec<_> = ["rewrite", &listed.given].into_iter().chain(listed.flags.split_whitespace()).collect();
        let (status, once) = (folder.run(&arguments).status, folder.contents());
        folder.run(&arguments);
        let is_sound = status == 0
            && folder.contents() == once
            && pages_after_runs(&folder, &listed.main, listed.runs) == Some(expected);
        (!is_sound).then(|| listed.folder.display().to_string())
    };
    documents.par_iter().filter_map(check).collect()
}

#[test]
#[ignore = "needs TeX"]
fn recorded_faults_keep_their_pages() {
    assert_eq!([broken("faults", true), broken("timid", true)].concat(), [""; 0]);
}

#[test]
#[ignore = "needs TeX"]
fn recorded_faults_of_newer_latex_keep_their_pages() {
    assert_eq!(broken("faults-2026", false), [""; 0]);
}

/// A preamble, a body, and another file with its text. `<CODE>` is what hides there.
const HIDING_PLACES: [(&str, &str, &str, &str); 14] = [
    ("", "<CODE>", "", ""),
    (r"\usepackage{listings}", "\\begin{lstlisting}[escapechar=!]\nx !<CODE>!\n\\end{lstlisting}", "", ""),
    (r"\newenvironment{comment}{}{}", "\\begin{comment}\n<CODE>\n\\end{comment}", "", ""),
    (r"\usepackage{comment}\includecomment{comment}", "\\begin{comment}\n<CODE>\n\\end{comment}", "", ""),
    (r"\usepackage{tikz}", r"\tikz\path (0,0) node {<CODE>} (1,1);", "", ""),
    (r"\makeatletter\def\input@path{{parts/}}\makeatother", r"\input{one}", "parts/one.tex", "<CODE>"),
    (r"\newcommand{\fig}[1]{\input{figs/#1.tikz}}", r"\fig{one}", "figs/one.tikz", "<CODE>"),
    (r"\newcounter{k}\stepcounter{k}", r"\input{sheet\Alph{k}}", "sheetA.tex", "<CODE>"),
    (r"\let\bring\input", r"\bring{one}", "one.tex", "<CODE>"),
    ("", r"\csname input\endcsname{one}", "one.tex", "<CODE>"),
    ("", r"\bibliography{none}", "main.bbl", "<CODE>"),
    (r"\usepackage{tikz}\usetikzlibrary{mine}", r"\later", "tikzlibrarymine.code.tex", r"\gdef\later{<CODE>}"),
    (r"\usepackage{catchfile}\CatchFileDef{\later}{one.tex}{}", r"\later", "one.tex", "<CODE>"),
    ("", r"\scantokens{<CODE>}", "", ""),
];

/// A preamble, the code that hides, and what follows in sight.
const HIDDEN_CODE: [(&str, &str, &str); 7] = [
    (r"\newcommand{\half}[1]{\rule{#1/2}{2pt}}", r"\half{\linewidth-4cm}", r"\half{4cm}"),
    (r"\newcommand{\wide}{4cm}", r"\gdef\wide{\linewidth-4cm}", r"\rule{\wide/2}{2pt}"),
    (r"\newlength{\gap}\setlength{\gap}{1pt}", r"\global\gap=3pt plus 1fill\relax", r"a\hspace{\gap*2}b"),
    (r"\newcounter{n}\setcounter{n}{2}", r"\setcounter{n}{5}", r"a\hspace{1mm*\value{n}}b"),
    (r"\newcommand{\third}{\linewidth/3}", r"\rule{\third*2/7}{2pt}", r"\rule{\third}{2pt}"),
    ("", r"a\hspace{1cm+2cm}b", r"\rule{\linewidth/7}{2pt}"),
    ("", r"a\hspace{\widthof{word}}b", r"a\hspace{\widthof{other}+1pt}b"),
];

const FLAGS: [&[&str]; 7] = [
    &[],
    &["--inline"],
    &["--drop-calc"],
    &["--hoist-boxes", "--drop-calc"],
    &["--target", "latex", "--with-packages"],
    &["--target", "plain"],
    &["--drop-calc", "main.tex"],
];

#[test]
#[ignore = "needs TeX"]
fn nothing_that_hides_changes_a_page() {
    let mut pairs: Vec<_> =
        HIDING_PLACES.iter().flat_map(|place| HIDDEN_CODE.iter().map(move |code| (place, code))).collect();
    fastrand::Rng::with_seed(seed()).shuffle(&mut pairs);
    pairs[..pairs.len() * 2 / 3].par_iter().for_each(|&(&(packages, place, name, other), &(preamble, code, after))| {
        let (body, other) = (place.replace("<CODE>", code), other.replace("<CODE>", code));
        let main = format!("\\documentclass{{article}}\n\\usepackage{{calc}}\n{preamble}{packages}\n\\begin{{document}}\nx\n{body}\n{after}\n\\end{{document}}\n");
        let files = [("main.tex", &*main), (if name.is_empty() { "README" } else { name }, &other)];
        let expected = typeset_in(&Folder::new(&files), "pdflatex", "main.tex").sound_pages();
        let mut judged = vec![Folder::new(&files).contents()];
        for flags in FLAGS {
            let folder = Folder::new(&files);
            assert_eq!(folder.run(&[&["rewrite"], flags].concat()).status, 0);
            if !judged.contains(&folder.contents()) {
                judged.push(folder.contents());
                assert!(pages_after_runs(&folder, "main.tex", 1).as_ref() == Some(&expected), "{flags:?}\n{main}{other}");
            }
        }
    });
}

#[test]
#[ignore = "needs TeX"]
fn text_between_any_short_verb_characters_is_spared() {
    let commands = [
        ("shortvrb", r"\MakeShortVerb{\<C>}"),
        ("shortvrb", r"\MakeShortVerb*{\<C>}"),
        ("fancyvrb", r"\DefineShortVerb{\<C>}"),
        ("listings", r"\lstMakeShortInline<C>"),
        ("listings", r"\lstMakeShortInline[language=C]{<C>}"),
        ("newverbs", r"\MakeSpecialShortVerb{\fverb}{\<C>}"),
    ];
    let cases: Vec<_> =
        commands.iter().flat_map(|command| ('!'..='~').map(move |character| (command, character))).collect();
    let changed = cases.par_iter().filter(|&&(&(package, command), character)| {
        let text = format!(
            "\\documentclass{{article}}\\usepackage{{calc,{package}}}\n\\begin{{document}}\n{}\nx {character}\\hspace{{1pt+2pt}}{character} \\LaTeX{character}\\hspace{{2pt*2}}{character}\n\\end{{document}}\n",
            command.replace("<C>", &character.to_string())
        );
        let after = Folder::new(&[]).pipe(&["rewrite", "-"], &text).stdout;
        // TeX is asked only about what was changed. Some characters break the document whatever is done to it.
        after != text && {
            let before = typeset(&text);
            before.errors().is_empty() && before.pages() != typeset(&after).pages()
        }
    });
    assert_eq!(changed.collect::<Vec<_>>(), Vec::<&(&(&str, &str), char)>::new());
}
