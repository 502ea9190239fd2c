//! The page and the pictures as `check` works them out, held to TeX.

use rayon::prelude::*;
use serde_json::Value;

use crate::common::{Folder, repository};
use crate::engine::{typeset, typeset_in};

/// For each of `registers`, whether texcalc knows it after `preamble`. What it knows must be TeX's value.
fn known(preamble: &str, registers: &[&str]) -> Vec<bool> {
    let logged: String = registers.iter().map(|register| [r"\wlog{VALUE \the", register, "}"].concat()).collect();
    let text = format!(r"{preamble}\begin{{document}}{logged}\end{{document}}");
    let (folder, log) = (Folder::new(&[("a.tex", &text)]), typeset(&text));
    let points = |text: &str| text.trim().strip_suffix("pt")?.parse::<f64>().ok();
    let is_known = |(register, expected): (&&str, &str)| {
        let value = points(&folder.run(&["eval", "--in", "a.tex", register]).stdout);
        assert!(
            value.is_none_or(|value| (value - points(expected).unwrap()).abs() < 0.01),
            "{preamble}: {register} is {expected}, not {value:?}"
        );
        value.is_some()
    };
    registers.iter().zip(log.values()).map(is_known).collect()
}

#[test]
#[ignore = "needs TeX"]
fn the_layouts_are_those_that_tex_measures() {
    assert_cmd::Command::new(repository().join("scripts/measure-layouts")).arg("--check").assert().success();
}

#[test]
#[ignore = "needs TeX"]
fn the_known_pages_are_those_of_tex() {
    let preambles = [
        r"\documentclass[12pt,a4paper,twocolumn]{book}",
        r"\documentclass{scrreprt}",
        "\\documentclass{article}\\textwidth=6.5in\n\n",
        r"\documentclass[DIV=13,BCOR=8mm]{scrbook}",
        r"\documentclass[fontsize=12pt,BCOR=1cm]{scrartcl}",
        r"\documentclass[aspectratio=169]{beamer}",
        r"\documentclass{beamer}\usetheme{Berkeley}",
        r"\documentclass[a4paper]{article}\usepackage[english]{babel}\usepackage{listings,longtable,fullpage}",
        r"\documentclass{article}\usepackage[cm]{fullpage}",
        r"\documentclass{article}\usepackage{a4wide}",
        r"\documentclass[11pt]{article}\usepackage{a4wide}",
        r"\documentclass[12pt]{article}\usepackage{a4wide,parskip}",
        r"\documentclass[twocolumn]{article}\addtolength{\textwidth}{1cm}\columnsep=5mm",
        r"\documentclass{article}\newcommand{\unused}{\textwidth=1cm}\newcommand{\wide}[1]{\setlength{\textwidth}{#1}}\wide{6in}",
    ];
    preambles
        .par_iter()
        .for_each(|preamble| assert_eq!(known(preamble, &[r"\textwidth", r"\linewidth"]), [true; 2], "{preamble}"));
    for hiding in [r"\ifx a\b\textwidth=1in\fi", r"\usepackage[pagesetup]{tucv}"] {
        assert_eq!(known(&format!(r"\documentclass{{article}}{hiding}"), &[r"\textwidth"]), [false]);
    }
}

fn random_key(random: &mut fastrand::Rng) -> String {
    let papers: Vec<_> =
        include_str!("../../data/papers.tsv").lines().filter_map(|row| Some(row.split_once('\t')?.0)).collect();
    let small = [
        "left",
        "right",
        "inner",
        "outer",
        "top",
        "bottom",
        "margin",
        "hmargin",
        "vmargin",
        "bindingoffset",
        "columnsep",
        "headheight",
    ];
    let large = ["textwidth", "width", "textheight", "height", "text", "total"];
    let words = [
        "landscape",
        "twoside",
        "twocolumn",
        "centering",
        "includehead",
        "heightrounded",
        "hmarginratio=1:2",
        "includemp",
    ];
    match random.u8(..12) {
        0..=4 => format!("{}={}mm", random.choice(small).unwrap(), random.u8(5..30)),
        5 | 6 => format!("{}={}mm", random.choice(large).unwrap(), random.u8(60..100)),
        7 => format!(
            "{}={{{}mm,{}mm}}",
            random.choice(["margin", "hmargin", "vmargin"]).unwrap(),
            random.u8(5..30),
            random.u8(5..30)
        ),
        8 => format!("{}=0.{}", random.choice(["scale", "hscale", "vscale"]).unwrap(), random.u8(60..90)),
        9 => random.choice(papers).unwrap().into(),
        _ => random.choice(words).unwrap().into(),
    }
}

#[test]
#[ignore = "needs TeX"]
fn geometry_is_followed_on_random_keys() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut preamble = || {
        let class =
            random.choice(["{article}", "[a4paper]{book}", "[landscape,twoside]{report}", "{scrartcl}"]).unwrap();
        let mut keys =
            |most: usize| (0..random.usize(..=most)).map(|_| random_key(&mut random)).collect::<Vec<_>>().join(",");
        let (first, second) = (keys(4), keys(2));
        let later = if second.is_empty() { second } else { format!(r"\geometry{{{second}}}") };
        format!(r"\documentclass{class}\usepackage[{first}]{{geometry}}{later}")
    };
    let preambles: Vec<_> = (0..150).map(|_| preamble()).collect();
    let widths =
        preambles.par_iter().filter(|preamble| known(preamble, &[r"\linewidth", r"\textheight", r"\paperwidth"])[0]);
    assert!(widths.count() > 110);
}

#[test]
#[ignore = "needs TeX"]
fn each_excess_is_that_of_tex() {
    let pictures = ["example-image.png", "example-image.jpg", "example-image.pdf"];
    let keys = [
        "scale=1.7",
        "height=11cm",
        "scale=3,trim=10 20 1cm 0,clip",
        "angle=90,scale=2",
        "width=20cm,height=12cm,keepaspectratio",
    ];
    let mut bodies: Vec<_> = pictures
        .iter()
        .flat_map(|file| keys.map(|keys| format!(r"\noindent\includegraphics[{keys}]{{{file}}}")))
        .collect();
    bodies.extend(
        [
            r"\begin{enumerate}\item\rule{\textwidth}{1pt}\end{enumerate}",
            r"\begin{multicols}{3}\rule{5cm}{1pt}\end{multicols}",
            r"\begin{landscape}\noindent\rule{21cm}{1pt}\end{landscape}",
            r"\begin{wrapfigure}{r}{3cm}\rule{4cm}{1pt}\end{wrapfigure}a",
            r"\noindent\begin{tabular}{@{}|p{2cm}|l@{}}\rule{3cm}{1pt}&a\end{tabular}",
            r"\noindent\begin{tabular}{@{}p{7cm}|*{2}{L{3cm}}}a&b&c\end{tabular}",
            r"\newgeometry{margin=6cm}\noindent\rule{12cm}{1pt}",
            r"\begin{titlepage}\colorbox{red}{\parbox{\textwidth}{a}}\end{titlepage}",
        ]
        .map(String::from),
    );
    bodies.par_iter().for_each(|body| {
        let preamble = r"\usepackage{graphicx,multicol,lscape,wrapfig,array,color,geometry}\geometry{text={345pt,550pt}}\newcolumntype{L}[1]{>{\raggedright}p{#1}}";
        let folder = Folder::new(&[("a.tex", &format!("\\documentclass{{article}}{preamble}\\begin{{document}}\n{body}\n\\end{{document}}"))]);
        for picture in pictures {
            let installed = std::process::Command::new("kpsewhich").arg(picture).output().unwrap().stdout;
            std::fs::copy(String::from_utf8(installed).unwrap().trim(), folder.path(picture)).unwrap();
        }
        let said: Value = serde_json::from_str(&folder.run(&["check", "--format", "json"]).stdout).unwrap();
        let log = typeset_in(&folder, "pdflatex", "a.tex").0;
        let excess: f64 = log.split_once("Overfull \\hbox (").unwrap().1.split_once("pt").unwrap().0.parse().unwrap();
        assert!(said[0]["excess"].as_f64().is_some_and(|own| (own - excess).abs() < 0.1), "{body}: {excess}, {said}");
    });
}
