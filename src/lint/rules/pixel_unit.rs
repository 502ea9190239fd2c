//! `12px` under `XeTeX`.

use bstr::ByteSlice;

use super::Rule;
use crate::facts::{Evaluator, engines};
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::slot::{is_inert, may_not_run};
use crate::prove::FileInDocument;
use crate::sites::Candidate;

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "pixel-unit",
    severity: Severity::Error,
    summary: "XeTeX has no unit `px`",
    explanation: "pdfTeX and LuaTeX take `px` for `bp`, 1/72 of an inch. XeTeX says \"Illegal unit of measure\". \
                  This is reported where `% !TEX program` or a package shows that XeTeX is the engine.",
    flags: "",
    example: r"\usepackage{xeCJK}\hspace{12px}",
};

/// How many lines at the top of the main file may name the engine.
const MAGIC_LINES: usize = 20;

fn inspect(view: FileInDocument) -> Vec<Finding> {
    let tokens = view.tokens();
    let names_xetex = |line: &[u8]| {
        let line = line.to_ascii_lowercase();
        line.contains_str("%")
            && line.contains_str("!tex")
            && line.contains_str("program")
            && line.contains_str("xelatex")
    };
    let is_named =
        || view.scope().files[0].text.split(|byte| b"\r\n".contains(byte)).take(MAGIC_LINES).any(names_xetex);
    let is_needed = || {
        engines().find(|(package, _)| view.packages().asks_for(package)).is_some_and(|(_, engine)| engine == "xelatex")
    };
    let of_argument = |candidate: &Candidate| {
        let (span, call) = (tokens.extent(&candidate.argument.tokens), candidate.call.token);
        let number = tokens.text[span.clone()].strip_suffix(b"px")?.trim_ascii_end();
        let is_length = number.last().is_some_and(u8::is_ascii_digit) && candidate.evaluator != Evaluator::Pgfmath;
        (is_length && (is_named() || is_needed()) && !is_inert(view, call)).then(|| {
            let unit = span.end - "px".len()..span.end;
            Finding::new(CODE, span, "XeTeX has no unit `px`, so it stops with \"Illegal unit of measure\"")
                .with_hint("write `bp`, which is what pdfTeX takes `px` for; a pixel of a web page is 0.75bp")
                .with_fix(unit, "bp", Safety::Likely)
                .doubtful_if(!is_named() || may_not_run(view, call))
        })
    };
    view.sites().of(view.file).iter().filter_map(of_argument).collect()
}
