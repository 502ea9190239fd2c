//! Every row of the tables of hosts, registers and environments, on TeX.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::common::{rewritten, rows};
use crate::engine::{Log, typeset, typeset_within, without_calc};

const SETUP: &str = r"\makeatletter\newlength{\Sk}\newsavebox{\Bx}\newcounter{cc}\newcounter{dd}\setcounter{dd}{7}\newcounter{ee}\setcounter{ee}{3}
\newdimen\Pd \Pd=301.00006pt \newskip\Ps \Ps=50.00002pt plus 3fil minus 1pt \newdimen\Limit \Limit=90pt
\def\Tx{Some words that fill more than one line of a narrow box, and then a few more of them to be sure of it. }
\def\Layout{ \the\textwidth\ \the\textheight\ \the\paperwidth\ \the\paperheight\ \the\oddsidemargin\ \the\topmargin\ \the\headheight\ \the\headsep\ \the\footskip\ \the\marginparwidth\ \the\marginparsep\ \the\columnsep}";

/// One of each shape of result. The last need `--target latex`.
const LENGTHS: [&str; 8] = [
    r"\Pd/3",
    r"\Pd-201pt",
    r"\Ps*2",
    "50pt plus 1pt*2",
    r"\Ps+50pt plus 1pt",
    r"\maxof{\Ps}{99pt}",
    r"\Pd/\value{ee}",
    r"\Pd*\ratio{\Limit}{\Pd}",
];
const INTEGERS: [&str; 5] =
    [r"\value{dd}/2", r"\value{dd}*2/3", "9/2", r"\maxof{\value{ee}}{2}", r"\value{dd}/\value{ee}+1"];

#[test]
#[ignore = "needs TeX"]
fn the_probes_tell_rounding_from_truncation() {
    let both = |expression: &&str| {
        format!(r"\setlength{{\Sk}}{{{expression}}}\wlog{{VALUE \the\Sk}}\wlog{{VALUE \the\dimexpr{expression}\relax}}")
    };
    let counts = |expression: &&str| {
        format!(
            r"\setcounter{{cc}}{{{expression}}}\wlog{{VALUE \arabic{{cc}}}}\wlog{{VALUE \the\numexpr{expression}\relax}}"
        )
    };
    let probes = [LENGTHS[0], LENGTHS[6]].iter().map(both).chain(INTEGERS[..3].iter().map(counts)).collect();
    let log = typeset(&document("kernel", "", &[probes]));
    assert_eq!(log.values().len(), 10);
    assert!(log.values().chunks(2).all(|pair| pair[0] != pair[1]), "{:?}", log.values());
}

/// The start of a document that loads `packages`, up to where its own preamble goes.
fn opening(packages: &str) -> String {
    let load = |package: &str| match package.split_once(']') {
        Some((options, name)) => format!(r"\usepackage{options}]{{{name}}}"),
        None => format!(r"\usepackage{{{package}}}"),
    };
    let loads: String =
        packages.split(',').filter(|package| *package != "kernel" && !package.contains(".cls")).map(load).collect();
    let class = packages.strip_suffix(".cls").unwrap_or("article");
    format!(
        "\\documentclass{{{class}}}{loads}\\usepackage{{calc}}\n{}",
        if class == "moderncv" { r"\name{a}{b}" } else { "" }
    )
}

/// A document that sets each of `bodies` on pages of its own.
fn document(packages: &str, preamble: &str, bodies: &[String]) -> String {
    let bodies: String = bodies
        .iter()
        .map(|body| ["\\wlog{CASE}\\setcounter{page}{1}\\begingroup ", body, "\\par\\clearpage\\endgroup\n"].concat())
        .collect();
    format!("{}{SETUP}\n{preamble}\n\\begin{{document}}\n{bodies}\\end{{document}}\n", opening(packages))
}

fn uses(row: &[&str], expressions: &[&str]) -> Vec<String> {
    let keys: Vec<_> = row[4].split(',').collect();
    // Every key and every expression is used, though not in every pair.
    let with = |index: usize| {
        row[8].replace("<KEY>", keys[index % keys.len()]).replace("<ARG>", expressions[index % expressions.len()])
    };
    (0..keys.len().max(expressions.len())).map(with).collect()
}

fn faults(packages: &str, preamble: &str, bodies: &[String], flags: &[&str]) -> Vec<String> {
    let before = document(packages, preamble, bodies);
    let after = rewritten(&before, flags).stdout;
    let is_kept = |text: &&String| after.contains(text.as_str()) && !text.is_empty();
    // Only a form that is expandable may be refused, and only by some hosts.
    // Where e-TeX may be the reader, a division is refused too.
    let is_site = |text: &&String| {
        let expressions = [&LENGTHS[..5], &INTEGERS[..3]].concat();
        expressions.iter().any(|expression| text.contains(expression))
            && !text.contains("setcapindent")
            && packages != "nicematrix"
    };
    let preamble = preamble.to_owned();
    let mut faults: Vec<_> =
        bodies.iter().chain([&preamble]).filter(is_kept).filter(is_site).map(|text| format!("kept: {text}")).collect();
    let (expected, with_calc, bare) =
        (typeset(&before).cases(), typeset(&after).cases(), typeset(&without_calc(&after)).cases());
    let preamble_kept = is_kept(&&preamble)
        && (preamble.contains(r"\maxof") || preamble.contains(r"\value") || preamble.contains(r"\ratio"));
    for (index, body) in bodies.iter().enumerate() {
        let pages = |cases: &[Log]| {
            cases.get(index).filter(|case| case.errors().is_empty() && !case.pages().is_empty()).map(Log::pages)
        };
        let needs_calc =
            preamble_kept || (is_kept(&body) && preamble.is_empty()) || (is_kept(&body) && body.contains(['+', '/']));
        // nicematrix of 2022 reads its columns with e-TeX, where some of these fail as they are.
        if packages == "nicematrix" && (is_kept(&body) || pages(&expected).is_none()) {
            continue;
        }
        if pages(&expected).is_none()
            || pages(&with_calc) != pages(&expected)
            || (!needs_calc && pages(&bare) != pages(&expected))
        {
            let errors = [&expected, &with_calc, &bare]
                .map(|cases| cases.get(index).map(|case| case.errors().first().map(|error| (*error).to_owned())));
            faults.push(format!("{packages} {flags:?}: {preamble}{body} {errors:?}"));
        }
    }
    faults
}

#[test]
#[ignore = "needs TeX"]
fn every_calc_host_takes_every_form() {
    let mut groups: BTreeMap<(&str, String), Vec<String>> = BTreeMap::new();
    for row in rows(include_str!("../../data/hosts.tsv")).iter().filter(|row| row[6] == "calc") {
        let mut expressions =
            if row[5] == "integer" || row[5].ends_with("counter") { INTEGERS.to_vec() } else { LENGTHS.to_vec() };
        // Where some version has e-TeX read the argument, only what that can read is tried.
        if row[7].split(',').any(|flag| flag == "or-etex") {
            expressions
                .retain(|expression| !["plus", r"\maxof", r"\ratio"].iter().any(|word| expression.contains(word)));
        }
        expressions.extend(row[7].split(',').any(|flag| flag == "box").then_some(r"\width*2/3+90pt"));
        for text in uses(row, &expressions) {
            let (preamble, body) = text.split_once("<BODY>").unwrap_or(("", &text));
            groups.entry((row[0], preamble.into())).or_default().push(body.into());
        }
    }
    let check = |((packages, preamble), bodies): (&(&str, String), &Vec<String>)| {
        let mut found = faults(packages, preamble, bodies, &["--target", "latex"]);
        found.extend(if preamble.is_empty() { faults(packages, preamble, bodies, &[]) } else { Vec::new() });
        found
    };
    let faults: Vec<_> = groups.par_iter().flat_map(check).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Whether TeX reads `infix` as it does `plain`, in the place of `<ARG>`.
fn reads_alike(packages: &str, template: &str, infix: &str, plain: &str) -> bool {
    let text = |argument: &str| document(packages, "", &[template.replace("<ARG>", argument)]);
    let (start, expected) = (Instant::now(), typeset(&text(plain)));
    assert_eq!(expected.errors(), [""; 0], "{template}");
    // Stray text between the rows of a table sends TeX into a loop.
    let log = typeset_within(&text(infix), 10 * start.elapsed() + Duration::from_secs(5));
    log.errors().is_empty() && log.pages() == expected.pages()
}

#[test]
#[ignore = "needs TeX"]
fn no_other_host_goes_through_calc_or_is_touched() {
    rows(include_str!("../../data/hosts.tsv")).par_iter().filter(|row| row[6] != "calc").for_each(|row| {
        let is_integer = row[5] == "integer" || row[5].ends_with("counter");
        for template in uses(row, &["<ARG>"]) {
            let text = document(row[0], "", &[template.replace("<ARG>", if is_integer { "1+1" } else { "9pt+9pt" })]);
            assert_eq!(rewritten(&text, &[]).stdout, text);
            // calc would reject pgfmath's, and accept the others.
            let (infix, plain) = if is_integer {
                (r"1*\real{2}", "2")
            } else if row[6] == "pgfmath" {
                ("10pt*2.0", "20pt")
            } else if row[6] == "etex" {
                (r"10pt*\real{2}", "20pt")
            } else {
                ("10pt+10pt", "20pt")
            };
            assert_eq!(reads_alike(row[0], &template, infix, plain), row[6] == "pgfmath", "{template}");
        }
    });
}

#[test]
#[ignore = "needs TeX"]
fn calc_reads_a_line_break_where_the_table_says() {
    let table = rows(include_str!("../../data/environments.tsv"));
    table.par_iter().filter(|row| row.len() > 3).for_each(|row| {
        let column = |index: usize| Some(row[index]).filter(|text| *text != "-");
        let (math, arguments) =
            column(4).unwrap_or("").strip_prefix("math").map_or(("", column(4).unwrap_or("")), |rest| ("$", rest));
        let template = format!(r"{math}\begin{{{0}}}{arguments}a\\[<ARG>]b\end{{{0}}}{math}", row[0]);
        assert_eq!(
            reads_alike(column(3).unwrap_or("kernel"), &template, "9pt+9pt", "18pt"),
            row[1] == "calc",
            "{template}"
        );
    });
}

/// The type that TeX gives `register`, which shows in how `\the` prints it and in whether it keeps a stretch.
fn probe(register: &str) -> String {
    format!(r"\setbox2\hbox{{{register}=1sp plus 1pt\relax\xdef\printed{{\the{register}}}}}\wlog{{VALUE \printed}}")
}

fn type_of(printed: &str) -> &'static str {
    match (printed.contains("plus"), printed.contains("pt")) {
        (true, _) => "glue",
        (_, true) => "dimen",
        _ => "integer",
    }
}

#[test]
#[ignore = "needs TeX"]
fn kernel_registers_have_their_types_and_values() {
    let table = rows(include_str!("../../data/kernel-registers.tsv"));
    let selected = |row: &Vec<&str>| {
        format!(
            "{}{}",
            row[0],
            row.get(2)
                .filter(|detail| detail.contains("number"))
                .map_or(String::new(), |detail| detail.replace("number", "6 ").replace("font", r"\font"))
        )
    };
    // `\meaning` tells a skip from a dimen.
    let line = |row: &Vec<&str>| {
        format!(
            r"\wlog{{CASE}}\edef\a{{\the{0}}}\edef\b{{\number{0}}}\wlog{{VALUE \a}}\wlog{{VALUE \b}}\wlog{{VALUE \meaning{1}}}",
            selected(row),
            row[0]
        )
    };
    let moded = |row: &Vec<&str>| format!(r"\{}box{{{}}}", if row[0] == r"\prevdepth" { "v" } else { "h" }, line(row));
    let log = typeset(&document(
        "kernel",
        "",
        &[format!(r"\catcode`_=11 {}", table.iter().map(moded).collect::<Vec<_>>().join("\n"))],
    ));
    assert_eq!(log.errors(), [""; 0]);
    for (row, case) in table.iter().zip(&log.cases()[1..]) {
        let [printed, number, meaning] = case.values()[..] else { panic!("{row:?}") };
        // TeX's own glue parameters are all named …skip, but for the limit.
        let is_glue = meaning.starts_with(r"\skip") || (meaning.ends_with("skip") && printed.contains("pt"));
        assert_eq!(if is_glue { "glue" } else { type_of(printed) }, row[1], "{row:?}");
        assert!(row.get(2).is_none_or(|value| value.parse::<i32>().is_err() || *value == number), "{row:?}");
    }
    assert_eq!(log.cases().len(), table.len() + 1);
}

#[test]
#[ignore = "needs TeX"]
fn package_registers_have_their_types() {
    let mut by_package: BTreeMap<&str, Vec<Vec<&str>>> = BTreeMap::new();
    for row in rows(include_str!("../../data/package-registers.tsv")) {
        by_package.entry(row[2]).or_default().push(row);
    }
    by_package.par_iter().for_each(|(package, table)| {
        let probes: String = table.iter().map(|row| probe(row[0])).collect();
        let log = typeset(&format!("{}\\begin{{document}}{probes}\\end{{document}}", opening(package)));
        assert_eq!(
            log.values().into_iter().map(type_of).collect::<Vec<_>>(),
            table.iter().map(|row| row[1]).collect::<Vec<_>>(),
            "{package}"
        );
    });
}

#[test]
#[ignore = "needs TeX"]
fn calc_is_missed_under_common_packages_exactly_where_tex_does_not_load_it() {
    let files = "article.cls beamer.cls memoir.cls scrartcl.cls mathtools amsmath tabularx xifthen pdfpages hyperref diagbox lmodern tikz";
    files.split(' ').collect::<Vec<_>>().par_iter().for_each(|file| {
        let text = format!(r"{}\begin{{document}}\hspace{{1pt+2pt}}\end{{document}}", without_calc(&opening(file)));
        let found = texcalc::check(text.as_bytes(), &texcalc::Options::default()).unwrap();
        let is_missed = found.iter().any(|found| found.code == "calc-not-loaded");
        assert_eq!(is_missed, !typeset(&text).0.contains("Package: calc "), "{file}");
    });
}

#[test]
#[ignore = "needs TeX"]
fn surveyed_registers_have_their_types() {
    let table = rows(include_str!("../../data/declared.tsv"));
    let packages = "adjmulticol bigdelim bookmark chemfig colortbl ctable dashrule eso-pic floatflt forest hanging lineno mdframed microtype nomencl paralist parskip rotating sidecap soul tabto titling";
    let checked = packages.split(' ').collect::<Vec<_>>().into_par_iter().map(|package| {
        let is_own = |row: &&Vec<&str>| {
            row[2].split(' ').any(|file| file == package) && ["integer", "dimen", "glue"].contains(&row[1])
        };
        let own: Vec<_> = table.iter().filter(is_own).collect();
        // A register that an option declares is not there, and then a document that uses it fails anyway.
        let probes: Vec<_> = own
            .iter()
            .map(|row| format!(r"\ifdefined{0}{1}\else\wlog{{VALUE none}}\fi", row[0], probe(row[0])))
            .collect();
        let log = typeset(&format!("{}\\begin{{document}}{}\\end{{document}}", opening(package), probes.concat()));
        let found = log.values().into_iter().zip(own).filter(|(printed, _)| *printed != "none");
        found.inspect(|(printed, row)| assert_eq!(type_of(printed), row[1], "{row:?}")).count()
    });
    assert!(checked.sum::<usize>() > 30);
}
