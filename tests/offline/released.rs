//! What was written for the release d1ed881 still works. These tests are added to, and never changed.

use texcalc::{Bindings, Diagnostic, Edit, Error, Evaluation, Options, Rewrite, Severity, Target, ValueType};

use crate::common::Folder;

#[test]
fn a_program_compiles_and_gets_the_same_results() -> Result<(), Error> {
    let mut options = Options::default();
    (options.target, options.round, options.assume_plain, options.inline) = (Target::Etex, false, false, false);
    (options.hoist_boxes, options.drop_calc, options.package) = (false, false, false);
    let Rewrite { output, edits, diagnostics, .. } = texcalc::rewrite(br"\hspace{\linewidth/4}", &options)?;
    let Edit { span, replacement, .. } = &edits[0];
    assert_eq!(
        (&output[..], span, &replacement[..]),
        (&br"\hspace{0.25\linewidth}"[..], &(8..20), &br"0.25\linewidth"[..])
    );
    assert_eq!(diagnostics[0].code, "lowered");

    let Diagnostic { code, severity, span, line, column, message, hint, .. } =
        texcalc::check(br"\hspace{2cm+4}", &options)?.remove(0);
    assert_eq!((code, severity, span, line, column), ("missing-unit", Severity::Error, 12..13, 1, 13));
    assert!(!message.is_empty() && hint.is_some());

    let mut bindings = Bindings::default();
    bindings.set(r"\gap", "2pt")?;
    let Evaluation::Value(value) = texcalc::evaluate(r"\gap*2", Some(ValueType::Dimen), &bindings)? else {
        panic!("no value")
    };
    assert_eq!((value.scaled_points(), value.integer()), (Some(4 << 16), None));
    options.bindings = bindings;
    assert_eq!(texcalc::rewrite(br"\hspace{\gap*2}", &options)?.output, br"\hspace{4pt}");
    Ok(())
}

#[test]
fn a_configuration_directives_and_statements_open_whole() {
    let source = "\\card{\\colwidth*2}\n\\hspace{1pt+1pt} % texcalc: skip\n\\begin{panel}[gap=1pt+2pt]\\end{panel}\\raw{\\hspace{1pt*2}}\n";
    let statements = "\\newlength{\\half}\n\\setlength{\\half}{\\cardwidth/2}\n\\double{\\value{cards}}\n";
    let configuration = include_str!("../cases/released.toml");
    let folder = Folder::new(&[("texcalc.toml", configuration), ("a.tex", source), ("drafts/b.tex", source)]);
    assert_eq!(folder.run(&["rewrite"]).status, 0);
    assert_eq!(folder.read("a.tex"), source.replace(r"\colwidth*2", r"2\colwidth").replace("1pt+2pt", "3pt"));
    assert_eq!(folder.read("drafts/b.tex"), source);
    assert_eq!(folder.pipe(&["eval"], statements).stdout, "8\n");
}
