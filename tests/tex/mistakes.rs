//! What `check` says, held to TeX.

use rayon::prelude::*;

use crate::common::{Folder, mistakes};
use crate::engine::typeset;

/// The characters on the pages.
fn printed(pages: &[String]) -> usize {
    pages.iter().map(|page| page.matches("\\OT1/").count()).sum()
}

#[test]
#[ignore = "needs TeX"]
fn tex_stumbles_over_each_mistake_and_over_no_fix() {
    mistakes().par_iter().for_each(|mistake| {
        let stumbles = |text: &str| {
            let log = typeset(text);
            (
                !log.errors().is_empty() || log.0.contains("Overfull") || log.0.contains("Underfull"),
                printed(&log.pages()),
            )
        };
        let (fails, characters) = stumbles(&mistake.wrong);
        let (still_fails, meant) = mistake.fixed.as_deref().map_or((false, 0), stumbles);
        assert!((fails || characters > meant) && !still_fails, "{}", mistake.wrong);
    });
}

#[test]
#[ignore = "needs TeX"]
fn the_known_pages_are_those_of_tex() {
    let preambles = [
        r"\documentclass[12pt,a4paper,twocolumn]{book}",
        r"\documentclass{scrreprt}",
        r"\documentclass[aspectratio=169]{beamer}",
        r"\documentclass{article}\usepackage{geometry}",
        r"\documentclass[a4paper]{article}\usepackage[margin=2.5cm]{geometry}",
        r"\documentclass{report}\usepackage[a5paper,top=1cm]{geometry}\geometry{left=1in,right=15mm}",
        r"\documentclass{article}\usepackage[textwidth=13cm]{geometry}",
    ];
    preambles.par_iter().for_each(|preamble| {
        let text = format!(
            r"{preamble}\begin{{document}}\wlog{{VALUE \the\textwidth}}\wlog{{VALUE \the\linewidth}}\end{{document}}"
        );
        let run = Folder::new(&[("a.tex", &text)]).run(&["eval", "--in", "a.tex", r"\textwidth", r"\linewidth"]);
        let sizes = |values: Vec<&str>| {
            values
                .iter()
                .map(|value| value.trim_end_matches("pt").trim_end_matches(".0").to_owned())
                .collect::<Vec<_>>()
        };
        assert_eq!(sizes(run.stdout.lines().collect()), sizes(typeset(&text).values()), "{preamble} {}", run.stderr);
    });
}
