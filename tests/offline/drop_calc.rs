//! `--drop-calc`.

use crate::common::{Folder, document, rewritten};

#[test]
fn calc_goes_from_any_list_and_comments_stay() {
    let removals = [
        ("\\usepackage{calc}\n", ""),
        ("  \\RequirePackage{calc}[2017/05/25] \r\n", ""),
        ("\\usepackage{calc} % widths\n", " % widths\n"),
        ("\\usepackage{calc, array}", "\\usepackage{array}"),
        ("\\usepackage{array, calc}", "\\usepackage{array}"),
        ("\\usepackage{\n  array,\n  calc,\n  url}", "\\usepackage{\n  array,\n  url}"),
        ("\\usepackage{array, % tables\n  calc\n}", "\\usepackage{array % tables\n}"),
    ];
    for (before, after) in removals {
        let text = |load: &str, site: &str| {
            format!("\\documentclass{{article}}\n{load}\\begin{{document}}\\hspace{{{site}}}\\end{{document}}")
        };
        assert_eq!(rewritten(&text(before, "1pt+2pt"), &["--drop-calc"]).stdout, text(after, "3pt"));
    }
}

#[test]
fn every_hazard_holds_calc() {
    let hazards = [
        r"\hspace{\widthof{a}}",
        r"\hspace{1pt+2pt} % texcalc: skip",
        r"\global\setlength{\gap}{1pt}",
        r"\settototalheight{\gap}{g}",
        r"\setlength{\parindent}{5pt plus 1pt}",
        r"\newcommand{\wide}[1]{\parbox{#1}{a}}\wide{5cm plus 1pt}",
        r"\setlength{\gap}{\dimexpr5pt} b",
        r"\setcounter{n}{ \value{page} }",
        r"\addtolength{\gap}{=5pt}",
        r"\setlength{\tolerance}{1pt}",
        r"\dimen2=1pt \settowidth{\gap}{a}",
        r"$\real x$",
        r"\ifdefined\widthof\fi",
        r"\providecommand{\widthof}[1]{W}",
        r"\let\old\stepcounter",
        r"\def\addtocounter#1#2{}",
        r"\makeatletter\@ifpackageloaded{calc}{}{}",
        r"\makeatletter\calc@assign@dimen\gap{5pt}",
        r"\afterassignment\relax\setlength{\gap}{5pt}",
        r"\usepackage{nccfancyhdr}<BODY>",
        r"\usepackage{zref-perpage}<BODY>",
        r"\mystery{\linewidth-1cm}",
        r"\begin{mystery}[width={2cm*3}]\end{mystery}",
        r"\includegraphics[natwidth=2cm*3]{a}",
        r"\input{missing}",
    ];
    for hazard in hazards {
        let run = rewritten(&document(hazard), &["--drop-calc"]);
        assert!(
            run.stdout.contains(r"\usepackage{calc}") && run.stderr.contains("[holds-calc]"),
            "{hazard}: {}",
            run.stderr
        );
    }
}

#[test]
fn ordinary_text_does_not_hold_calc() {
    let text = r"\usepackage{amsmath,graphicx,hyperref,caption,geometry}\newcommand{\real}{\mathbb{R}}<BODY>$\frac{1+2}{\alpha-\beta}\in\real$ \mystery{a-b (c)}\cline{1-2}\verb|\widthof|\hspace{1em plus 1pt}";
    let run = rewritten(&document(text), &["--drop-calc"]);
    assert!(!run.stdout.contains("{calc}"), "{}", run.stderr);
}

#[test]
fn it_says_who_loads_calc_anyway() {
    assert!(
        rewritten(&document(r"\usepackage{pdfpages}<BODY>"), &["--drop-calc"])
            .stderr
            .contains("pdfpages loads it anyway")
    );
}

#[test]
fn a_site_in_a_file_that_is_not_written_holds_calc() {
    let folder = Folder::new(&[("main.tex", &document(r"\input{one}")), ("one.tex", r"\hspace{1pt+2pt}")]);
    assert!(folder.run(&["rewrite", "--drop-calc", "main.tex"]).stderr.contains("one.tex:1: this expression is left"));
    assert!(folder.read("main.tex").contains("{calc}"));
    folder.run(&["rewrite", "--drop-calc"]);
    assert!(!folder.read("main.tex").contains("{calc}"));
}

#[test]
fn removals_neither_overlap_nor_join_what_is_left() {
    let mut options = texcalc::Options::default();
    options.drop_calc = true;
    for (loads, left) in [
        (r"\use\usepackage{calc}package{a}", r"\use\usepackage{calc}package{a}"),
        (r"\usepackage{array,calc,calc}", r"\usepackage{array,}"),
        (r"\usepackage{calc}[2005/01/01][\usepackage{calc}]", "[]"),
        (r"\usepackage{calc}[\usepackage{calc}]", r"\usepackage{calc}[\usepackage{calc}]"),
    ] {
        let result = texcalc::rewrite(format!(r"\documentclass{{article}}{loads}").as_bytes(), &options).unwrap();
        assert!(result.edits.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start), "{loads}");
        assert_eq!(result.output, format!(r"\documentclass{{article}}{left}").as_bytes());
    }
}

#[test]
fn calc_goes_in_the_run_that_rewrites_the_last_body() {
    let text = crate::common::document(r"\newcommand{\margins}{1cm+2cm}\margins\hspace{\margins}");
    for (flags, stays) in [(&["--drop-calc", "--assume-plain"][..], false), (&["--drop-calc"], true)] {
        assert_eq!(crate::common::rewritten(&text, flags).stdout.contains("{calc}"), stays, "{flags:?}");
    }
}

#[test]
fn a_site_in_a_read_only_file_holds_calc() {
    let main = document(r"\input{one}\hspace{1pt*2}");
    let folder = Folder::new(&[("main.tex", &main), ("one.tex", r"\hspace{1pt+2pt}")]);
    folder.make_read_only("one.tex");
    assert_eq!(folder.run(&["rewrite", "--drop-calc"]).status, 2);
    assert_eq!(folder.read("main.tex"), main.replace("1pt*2", "2pt"));
}

#[test]
fn what_is_only_printed_holds_nothing() {
    let body = r"\newcommand{\edition}{3/4}\begin{document}Edition \edition, \doi{10.5555/1234.5678}\unknown{10.1/2}\end{document}";
    let run =
        crate::common::rewritten(&format!(r"\documentclass{{article}}\usepackage{{calc}}{body}"), &["--drop-calc"]);
    assert!(!run.stdout.contains("{calc}"), "{}", run.stderr);
}
