//! What was written for the releases d1ed881 and 8f5798f still works. These tests are added to, and never changed.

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

mod release_8f5798f {
    use texcalc::{Diagnostic, Error, Fix, Hover, Options, Project, ProjectFile};

    use crate::common::Folder;

    const MAIN: &str = "\\documentclass{article}\\usepackage{calc,own}\n\\begin{document}\\input{one}\\end{document}\n";
    const CHAPTER: &str = "\\hspace{2mm+1mm}\\vspace{0}\n";

    #[test]
    fn a_program_compiles_and_gets_the_same_results() -> Result<(), Error> {
        let mut project = Project::new();
        project
            .add("main.tex", MAIN)
            .add("one.tex", CHAPTER)
            .add("own.sty", r"\parskip=0pt\setlength{\parindent}{1pt*2}");
        let mut options = Options::default();
        (options.natural, options.with_packages) = (true, true);

        let rewritten = project.rewrite(&options)?;
        let paths: Vec<_> = rewritten.iter().map(|file| file.path.to_str().unwrap()).collect();
        assert_eq!(paths, ["main.tex", "one.tex", "own.sty"]);
        assert_eq!(rewritten[1].result.clone()?.output, b"\\hspace{3mm}\\vspace{0}\n");

        let ProjectFile { result, .. } = project.check(&options)?.remove(1);
        let Some(Diagnostic { code, fix: Some(Fix { edit, is_safe, .. }), .. }) = result?.pop() else {
            panic!("no repair")
        };
        assert_eq!((code, is_safe, edit.span, &edit.replacement[..]), ("missing-unit", true, 24..25, &b"0pt"[..]));
        assert_eq!(project.fix(&options, false)?.remove(1).result?, b"\\hspace{2mm+1mm}\\vspace{0pt}\n");

        let Hover { span, text, .. } = project.hover("one.tex", 9).unwrap();
        assert!(span == (8..15) && text.contains("3mm"), "{span:?} {text}");
        Ok(())
    }

    #[test]
    fn a_script_gets_the_same_statuses_and_formats() {
        let folder = Folder::new(&[("main.tex", MAIN), ("one.tex", CHAPTER), ("own.sty", "")]);
        let checked = |flags: &[&str]| folder.run(&[&["check", "--quiet", "--no-ignore"], flags].concat());

        let concise = checked(&["--format", "concise"]);
        assert!(
            concise.status == 1 && concise.stdout.starts_with("one.tex:1:25: error[missing-unit]: "),
            "{concise:?}"
        );
        let github = checked(&["--format", "github"]).stdout;
        assert!(
            github.starts_with(
                "::error file=one.tex,line=1,endLine=1,col=25,endColumn=26,title=texcalc (missing-unit)::"
            )
        );
        let json = |flags: &[&str]| serde_json::from_str::<serde_json::Value>(&checked(flags).stdout).unwrap();
        let found = &json(&["--format", "json"])[0];
        let expected = serde_json::json!({
            "path": "one.tex", "line": 1, "column": 25, "end_line": 1, "end_column": 26, "severity": "error",
            "code": "missing-unit", "replacement": null,
            "fix": {"line": 1, "column": 25, "end_line": 1, "end_column": 26, "text": "0pt", "safe": true},
        });
        expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(found.get(key), Some(value), "{key}"));
        assert_eq!(json(&["--format", "sarif"])["runs"][0]["results"][0]["ruleId"], "missing-unit");
        assert_eq!(json(&["--statistics", "--format", "json"])[0]["count"], 1);

        assert_eq!(checked(&["--strict", "--ignore", "missing-unit"]).status, 0);
        assert_eq!(checked(&["--diff"]).status, 1);
        assert_eq!(checked(&["--fix", "--unsafe-fixes"]).status, 0);
        assert_eq!(folder.run(&["rewrite", "--check"]).status, 1);
        assert_eq!(folder.run(&["rewrite", "--natural", "--drop-calc"]).status, 0);
        assert_eq!(folder.read("one.tex"), "\\hspace{3mm}\\vspace{0pt}\n");
        assert_eq!(folder.run(&["rewrite", "missing.tex"]).status, 2);

        let unknown = |flags: &[&str]| folder.pipe(&[&["rewrite", "-"], flags].concat(), r"\hspace{\unknown*2}").stdout;
        assert_eq!(unknown(&["--unsafe"]), r"\hspace{\glueexpr\unknown*2\relax}");
        assert_eq!(unknown(&["--unsafe", "--no-unsafe"]), r"\hspace{\unknown*2}");
    }

    #[test]
    fn a_configuration_opens_whole() {
        let source = r"\hspace{2mm+1mm}\hspace{\unknown*2}\card{\colwidth*2}\raw{\hspace{1pt*2}}";
        let configuration = include_str!("../cases/released-2.toml");
        let folder = Folder::new(&[("texcalc.toml", configuration), (".ignore", "a.tex"), ("a.tex", source)]);
        assert_eq!(folder.run(&["rewrite"]).status, 0);
        assert_eq!(
            folder.read("a.tex"),
            r"\hspace{3mm}\hspace{\glueexpr\unknown*2\relax}\card{2\colwidth}\raw{\hspace{1pt*2}}"
        );
    }
}
