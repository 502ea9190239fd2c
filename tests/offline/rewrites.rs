//! The recorded cases, which tests/tex holds to TeX.

use texcalc::{Bindings, evaluate};

use crate::common::{cases, document, rewritten, rows};

#[test]
fn recorded_values_are_computed() {
    for row in rows(include_str!("../cases/values.tsv")) {
        assert_eq!(
            evaluate(row[0], None, &Bindings::default()).map(|value| value.to_string()).as_deref(),
            Ok(row[1]),
            "{}",
            row[0]
        );
    }
}

#[test]
fn recorded_rewrites_are_made() {
    let mut faults = Vec::new();
    for case in cases() {
        let run = rewritten(&document(case.before), &case.flags);
        let (expected, said) = match case.after.strip_prefix("kept ") {
            Some(code) => (case.before, format!("kept [{code}]")),
            None if case.after == "untouched" => (case.before, "0 expressions folded, 0 lowered, 0 kept".into()),
            None => (case.after, String::new()),
        };
        if run.stdout != document(expected) || !run.stderr.contains(&said) {
            faults.push(format!("{}\n=> {}{}", case.before, run.stdout.split_once("{-17}").unwrap().1, run.stderr));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn unbalanced_input_costs_one_site() {
    for broken in [
        r"\hspace{1pt+2pt ",
        "}}",
        r"\makebox[1pt+2pt ",
        r"\verb|",
        r"\def\x{\begin{verbatim}}",
        r"\setlength{\gap}",
        r"\url{",
    ] {
        let run = rewritten(&format!("\\hspace{{1pt*2}}{broken}\n\n\\hspace{{1pt*3}}"), &[]);
        assert_eq!(run.stdout, format!("\\hspace{{2pt}}{broken}\n\n\\hspace{{3pt}}"));
    }
}

#[test]
fn a_mistake_stays_and_is_reported_with_its_place() {
    let run = rewritten("é\n é\\hspace{2cm+4}", &[]);
    assert_eq!(run.stdout, "é\n é\\hspace{2cm+4}");
    assert!(run.stderr.starts_with("-:2:15: error[missing-unit]"), "{}", run.stderr);
}

#[test]
fn the_summary_says_what_each_flag_would_add() {
    let run = rewritten(&document(r"\hspace{1pt+2pt}\hspace{1em*2}\hspace{\mystery*2}\hspace{1em/\value{m}}"), &[]);
    for line in [
        "1 expression folded, 1 lowered, 2 kept",
        "--assume-plain would rewrite 1",
        "--round would rewrite 1",
        "--target latex would rewrite 1",
    ] {
        assert!(run.stderr.contains(line), "{}", run.stderr);
    }
}

#[test]
fn rounding_is_short_and_spares_integers() {
    let run = rewritten(
        r"\hspace{\parskip/3}\rule{\linewidth*\ratio{\fboxsep}{\hsize}}{\hsize/2}\setcounter{page}{\time/60}",
        &["--round"],
    );
    let expected = r"\hspace{\glueexpr\parskip/3\relax}\rule{\dimexpr\linewidth*\fboxsep/\hsize\relax}{0.5\hsize}\setcounter{page}{\dimexpr0.03125\numexpr\time*8/15\relax\relax}";
    assert_eq!(run.stdout, expected);
}
