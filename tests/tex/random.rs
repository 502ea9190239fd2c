//! Random expressions and statements against real calc.

use std::fmt::Write;

use fastrand::Rng;
use rayon::prelude::*;

use crate::common::{Folder, document, rewritten};
use crate::engine::{Log, typeset, typeset_in, without_calc};
use crate::generate::{Generator, seed};

const VALUATIONS: [&str; 3] = [
    r"\parindent=1234567sp \parskip=-70001sp plus 3.00002fil minus 7sp \itemsep=5sp plus 99sp minus 1fill \setcounter{m}{-7}",
    r"\parindent=-7sp \parskip=765433sp plus -11sp \itemsep=-3.3pt plus 1fill \setcounter{m}{3}",
    r"\parindent=3.14159pt \parskip=0pt minus 1sp \itemsep=2.71828pt plus -1fil minus 2fil \setcounter{m}{11}",
];

/// An assignment that logs its value, and any text that leaks.
fn assignment(length: bool, expression: &str) -> String {
    if length {
        format!(r"\wlog{{CASE}}\start\setlength{{\gap}}{{{expression}}}\finish{{\the\gap}}")
    } else {
        format!(r"\wlog{{CASE}}\start\setcounter{{result}}{{{expression}}}\finish{{\arabic{{result}}}}")
    }
}

fn assignments(lines: &[String]) -> String {
    // A paragraph that ends makes TeX forget the errors that it has counted.
    let macros = r"\newcounter{result}\def\start{\setbox0\vbox{x\par}\setbox0\hbox\bgroup}
\def\finish#1{\wlog{VALUE #1}\egroup\ifdim\wd0=0pt\else\wlog{VALUE leak}\fi}";
    document(&format!("{macros}<BODY>\\setcounter{{n}}{{5}}VALUATION\n{}", lines.join("\n")))
}

fn run(text: &str, valuation: &str, engine: &str) -> Vec<Log> {
    typeset_in(&Folder::new(&[("main.tex", &text.replace("VALUATION", valuation))]), engine, "main.tex").cases()
}

/// Whether calc computed it well within TeX's range, where the promise holds.
fn is_sound(case: &Log) -> bool {
    case.errors().is_empty()
        && case.values()[0]
            .split(|c: char| !c.is_ascii_digit() && c != '.')
            .filter_map(|number| number.parse::<f64>().ok())
            .all(|number| number < 8000.0)
}

fn agrees_with_calc(engine: &str, flags: &[&str], count: usize) {
    let mut generator = Generator {
        rng: Rng::with_seed(seed()),
        lengths: &[r"\parindent", r"\parindent", r"\gutter", r"\parskip", r"\itemsep"],
        dynamic: flags.contains(&"latex"),
    };
    let expressions: Vec<_> =
        (0..count).map(|index| assignment(index % 3 > 0, &generator.expression(index % 3 > 0, 2))).collect();
    let before = assignments(&expressions);
    let after = rewritten(&before, flags).stdout;
    let lines = |text: &str| {
        text.lines().filter(|line| line.starts_with(r"\wlog{CASE}")).map(str::to_owned).collect::<Vec<_>>()
    };
    let changed: Vec<_> =
        lines(&before).into_iter().zip(lines(&after)).enumerate().filter(|(_, (old, new))| old != new).collect();
    assert!(changed.len() > count * 2 / 3, "only {} of {count} are rewritten", changed.len());
    VALUATIONS.par_iter().for_each(|valuation| {
        let expected = run(&before, valuation, engine);
        assert_eq!(expected.len(), count);
        let sound: Vec<_> = changed.iter().filter(|(index, _)| is_sound(&expected[*index])).collect();
        let text = assignments(&sound.iter().map(|(_, (_, new))| new.clone()).collect::<Vec<_>>());
        for results in [run(&text, valuation, engine), run(&without_calc(&text), valuation, engine)] {
            assert_eq!(results.len(), sound.len());
            for (result, (index, (old, new))) in results.iter().zip(&sound) {
                assert_eq!(
                    (result.values(), result.errors()),
                    (expected[*index].values(), vec![]),
                    "{old}\n{new}\n{valuation}"
                );
            }
        }
    });
}

#[test]
#[ignore = "needs TeX"]
fn rewritten_expressions_agree_with_calc() {
    agrees_with_calc("pdflatex", &[], 3000);
}

#[test]
#[ignore = "needs TeX"]
fn rewritten_expressions_agree_with_calc_for_the_latex_target() {
    agrees_with_calc("pdflatex", &["--target", "latex"], 1500);
}

#[test]
#[ignore = "needs TeX"]
fn rewritten_expressions_agree_with_calc_on_other_engines() {
    agrees_with_calc("lualatex", &[], 600);
    agrees_with_calc("xelatex", &[], 600);
}

/// The bounds are those of docs/rewriting.md.
#[test]
#[ignore = "needs TeX"]
fn rounding_stays_within_its_stated_bound() {
    let mut rng = Rng::with_seed(seed());
    let (mut body, mut bounds) = (String::new(), Vec::new());
    for index in 0..600 {
        let size = rng.i32(-50_000_000..50_000_000);
        let (step, bound) = if index % 2 == 0 {
            (format!("/{}", rng.u16(3..500)), 1)
        } else {
            (r"*\ratio{\fboxsep}{\tabcolsep}".into(), size.abs() / 115_000 + 2)
        };
        let (a, b) = (rng.i32(1..5_000_000), rng.i32(1_000_000..5_000_000));
        writeln!(body, r"\parindent={size}sp \fboxsep={a}sp \tabcolsep={b}sp \setlength{{\labelsep}}{{\parindent{step}}}\wlog{{VALUE \number\labelsep}}").unwrap();
        bounds.push(bound);
    }
    let before = document(&body);
    let after = rewritten(&before, &["--round"]).stdout;
    let numbers = |text: &str| typeset(text).values().iter().map(|value| value.parse().unwrap()).collect::<Vec<i32>>();
    let errors: Vec<_> = numbers(&before)
        .iter()
        .zip(numbers(&without_calc(&after)))
        .map(|(exact, rounded)| (exact - rounded).abs())
        .collect();
    assert_eq!(errors.len(), bounds.len());
    assert!(errors.iter().zip(&bounds).all(|(error, bound)| error <= bound));
    assert!(errors.iter().any(|&error| error > 0));
}

/// Statements that keep their values small, with `SHOW{…}` where a value is printed.
fn statements(generator: &mut Generator, count: usize, depth: u8) -> String {
    let mut text = String::new();
    for _ in 0..count {
        let (length, counter) = (generator.pick(generator.lengths), generator.pick(&["n", "m"]));
        let (size, number) = (generator.expression(true, 1), generator.expression(false, 0));
        let bounded =
            |expression: &str, unit: &str| format!(r"\maxof{{\minof{{{expression}}}{{9{unit}}}}}{{-9{unit}}}");
        let statement = match generator.rng.u8(..13) {
            0..3 => format!(r"\setlength{{{length}}}{{{}/9}}", bounded(&size, "pt")),
            3 => format!(r"\addtolength{{{length}}}{{{}/9}}", generator.literal()),
            4 => format!(r"\setcounter{{{counter}}}{{{}}}", bounded(&number, "")),
            5 => format!(r"\setlength{{{length}}}{{\mean{{{length}}}{{{}}}}}", generator.literal()),
            6 if depth > 0 => format!("{{{}}}", statements(generator, 3, depth - 1)),
            7 if depth > 0 => {
                let condition = generator.pick(&[
                    r"\ifnum\value{n}<\value{m}",
                    r"\ifodd\value{n}",
                    r"\ifdim\x>0.5\y",
                    r"\ifnum\numexpr\value{m}/2\relax=2 ",
                ]);
                format!(
                    "{condition}\n{}\\else\n{}\\fi",
                    statements(generator, 2, depth - 1),
                    statements(generator, 2, depth - 1)
                )
            }
            8 if depth == 2 => format!(
                "\\setcounter{{i}}{{0}}\\loop\\stepcounter{{i}}\n{}\\ifnum\\value{{i}}<3 \\repeat",
                statements(generator, 2, 1)
            ),
            9 => format!(r"\setcounter{{{counter}}}{{\triangular{{{}}}/\numexpr7/2\relax}}", generator.rng.u8(..9)),
            10 => format!(r"SHOW{{\arabic{{{counter}}}}}"),
            _ => format!(r"SHOW{{\the{length}}}"),
        };
        text.extend([&statement, "\n"]);
    }
    text
}

const DECLARATIONS: &str = r"\newlength{\x}\newlength{\y}\newcounter{n}\newcounter{m}\newcounter{i}
\newcommand{\mean}[2]{(#1+#2)/9}
\newcommand{\triangular}[1]{(#1\ifnum#1>0 +\triangular{\numexpr#1-1\relax}\fi)}
";

fn latex(statements: &str) -> String {
    format!(
        "\\documentclass{{article}}\\usepackage{{calc}}\\begin{{document}}\n{DECLARATIONS}{}x\\end{{document}}",
        statements.replace("SHOW{", r"\wlog{VALUE ")
    )
}

fn sequences() -> impl ParallelIterator<Item = String> {
    (0..12).into_par_iter().map(|index| {
        statements(
            &mut Generator { rng: Rng::with_seed(seed() * 100 + index), lengths: &[r"\x", r"\y"], dynamic: false },
            120,
            2,
        )
    })
}

#[test]
#[ignore = "needs TeX"]
fn the_calculator_agrees_with_latex() {
    let compared = sequences().map(|statements| {
        let log = typeset(&latex(&statements));
        let run = Folder::new(&[]).pipe(&["eval"], &format!("{DECLARATIONS}{}", statements.replace("SHOW", "")));
        // A sequence that overflows must do so in both.
        assert_eq!(run.status == 0, log.errors().is_empty(), "{}\n{:?}", run.stderr, log.errors());
        if run.status == 0 {
            assert_eq!(run.stdout.lines().collect::<Vec<_>>(), log.values(), "{statements}");
        }
        usize::from(run.status == 0) * log.values().len()
    });
    assert!(compared.sum::<usize>() > 200);
}

#[test]
#[ignore = "needs TeX"]
fn inlined_values_agree_with_latex() {
    sequences().for_each(|statements| {
        // A loop makes what it changes unknown everywhere.
        let before = latex(&statements.replace("\\loop", "").replace("\\repeat", "\\fi"));
        let (inlined, expected) = (rewritten(&before, &["--inline"]).stdout, typeset(&before));
        assert_ne!(inlined, rewritten(&before, &[]).stdout);
        if expected.errors().is_empty() {
            assert_eq!(typeset(&inlined).values(), expected.values(), "{inlined}");
        }
    });
}
