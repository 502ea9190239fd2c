//! `texcalc.toml`.

use crate::common::Folder;

/// Every key of the first format. It stays as it is: what users have stored must still be read.
const FIRST_FORMAT: &str = r##"
target = "etex"
round = false
unsafe = false
inline = false
hoist-boxes = false
drop-calc = false
with-packages = true
force-exclude = false
verify = false
engine = "lualatex"
timeout = 60
format = "concise"
exclude = ["build", "drafts/*.tex"]
ignore = ["measures-box"]

[registers]
'\colwidth' = "dimen"

[values]
'\cardwidth' = "85mm"
cards = 4

[formulas]
double = "#1*2"

[[hosts]]
command = '\card'
signature = "o m"
argument = 2
type = "dimen"

[[hosts]]
environment = "panel"
signature = "o"
argument = 1
keys = ["gap"]
type = "glue"

[verbatim]
environments = ["transcript"]
commands = ['\raw']
"##;

#[test]
fn the_first_format_is_read_whole() {
    let text = |sites: [&str; 4]| {
        format!(
            r"\documentclass{{article}}\card{{{}}}\begin{{panel}}[gap={},a=1+1]\end{{panel}}\hspace{{{}}}\hspace{{{}}}\raw|\hspace{{1pt+1pt}}|\begin{{transcript}}\hspace{{1pt+1pt}}\end{{transcript}}\hspace{{\widthof{{a}}}}",
            sites[0], sites[1], sites[2], sites[3]
        )
    };
    let before = text([r"\colwidth/2", "1pt+2pt", r"\double{1em}+1pt", r"\cardwidth*\real{2}"]);
    let site = r"\hspace{1pt+2pt}";
    let folder = Folder::new(&[
        ("texcalc.toml", FIRST_FORMAT),
        ("sub/a.tex", &before),
        ("b.sty", site),
        ("sub/build/c.tex", site),
        ("drafts/d.tex", site),
    ]);
    assert_eq!(folder.run(&["rewrite", "--check"]).stdout, "b.sty\nsub/a.tex\n");
    let report = folder.run(&["check"]).stdout;
    assert!(report.starts_with("b.sty:1:9: note[folded]") && !report.contains("measures-box"));
    folder.run(&["rewrite"]);
    assert_eq!(
        folder.read("sub/a.tex"),
        text([r"0.5\colwidth", "3pt", r"\dimexpr\double{1em}+1pt\relax", r"2\cardwidth"])
    );
    assert_eq!(folder.run(&["eval", "--unit", "mm", r"\cardwidth", r"\double{\value{cards}}"]).stdout, "85mm\n8\n");
    assert_eq!(folder.run(&["rewrite", "--check", "drafts/d.tex"]).status, 1);
    assert_eq!(folder.run(&["rewrite", "--check", "--force-exclude", "drafts/d.tex"]).status, 0);
}

#[test]
fn the_nearest_file_holds_and_flags_win() {
    let (site, rounded) = (r"\hspace{\hsize/3}", r"\hspace{\dimexpr\hsize/3\relax}");
    let folder = Folder::new(&[
        ("texcalc.toml", "round = true"),
        ("sub/texcalc.toml", "target = 'plain'"),
        ("other.toml", "target = 'plain'"),
    ]);
    let result = |flags: &[&str]| folder.pipe(&[&["rewrite", "-"], flags].concat(), site).stdout;
    assert_eq!(result(&[]), rounded);
    assert_eq!(result(&["--stdin-filename", "sub/new/a.tex"]), site);
    assert_eq!(result(&["--config", "other.toml"]), site);
    assert_eq!(result(&["--config", "other.toml", "--target", "etex", "--round"]), rounded);
    assert_eq!(result(&["--no-round"]), result(&["--isolated"]));
    assert_ne!(result(&["--no-round"]), rounded);
}

#[test]
fn a_wrong_key_or_value_has_its_place_and_the_nearest_right_one() {
    let faults = [
        ("\nrund = true", "texcalc.toml:2:1: unknown key `rund`; did you mean `round`?"),
        ("target = 'latx'", "texcalc.toml:1:10: unknown value `latx`; did you mean `latex`?"),
        ("ignore = ['overflw']", "texcalc.toml:1:11: there is no diagnostic `overflw`; did you mean `overflow`?"),
        ("[registers]\nx = 'dimn'", "texcalc.toml:2:5: unknown value `dimn`; did you mean `dimen`?"),
        ("target =\u{A0}'etex'", "the line has an unusual space, U+00A0"),
        ("round = 'yes'", "texcalc.toml:1:9: invalid type"),
        ("[values]\nn = '1pt'", "texcalc.toml:2:5: "),
        ("[formulas]\nf = '1}{'", "texcalc.toml:2:5: "),
        ("[[hosts]]\ncommand = 'a'\nsignature = 'm'\nargument = 2\ntype = 'glue'", "texcalc.toml:4:12: "),
    ];
    for (text, message) in faults {
        let run = Folder::new(&[("texcalc.toml", text), ("a.tex", "")]).run(&["check"]);
        assert!(run.status == 2 && run.stderr.contains(message), "{text}: {}", run.stderr);
    }
}

#[test]
fn the_file_may_be_saved_in_other_ways() {
    let text = "\u{FEFF}# é\r\nround = true\r\n";
    for stored in [
        text.as_bytes().to_vec(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        b"# \xE9\rround = true\r".to_vec(),
    ] {
        let folder = Folder::new(&[]);
        folder.write("texcalc.toml", stored);
        assert_eq!(folder.pipe(&["rewrite", "-"], r"\hspace{\hsize/3}").stdout, r"\hspace{\dimexpr\hsize/3\relax}");
    }
}
