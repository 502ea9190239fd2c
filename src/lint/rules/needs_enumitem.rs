//! `\begin{enumerate}[label=\alph*.]` without enumitem.

use super::Rule;
use crate::facts::Words;
use crate::finding::{Code, Description, Finding, Severity};
use crate::lint::slot::{is_inert, may_not_run};
use crate::prove::FileInDocument;
use crate::syntax::readable;

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "needs-enumitem",
    severity: Severity::Error,
    summary: "a list has enumitem's keys, and enumitem is not loaded",
    explanation: "LaTeX's own lists take no options. It then says \"perhaps a missing \\item\", or prints the keys.",
    flags: "",
    example: r"\documentclass{article}\begin{document}\begin{itemize}[leftmargin=1cm]\item a\end{itemize}\end{document}",
};

fn inspect(view: FileInDocument) -> Vec<Finding> {
    let (tokens, packages) = (view.tokens(), view.packages());
    if view.scope().is_open(view.file) || packages.incomplete || packages.may_load("enumitem") {
        return Vec::new();
    }
    let of_list = |index: usize| {
        let (name, next) =
            tokens.word(index + 1).filter(|(name, _)| matches!(*name, b"itemize" | b"enumerate" | b"description"))?;
        let options = tokens.delimited(next, b'[')?.0.tokens;
        let (key, _) = tokens.keys(options.clone()).find(|(key, _)| Words::ListKey.has(key))?;
        (view.scope().is_intact(name) && !is_inert(view, index)).then(|| {
            Finding::new(
                CODE,
                tokens.extent(&options),
                format!("`{}=` is a key of enumitem, which is not loaded", readable(key)),
            )
            .with_hint(r"put `\usepackage{enumitem}` in the preamble")
            // Newer kernels take such keys once `\DocumentMetadata` is used.
            .doubtful_if(may_not_run(view, index) || !view.scope().uses(b"DocumentMetadata").is_empty())
        })
    };
    tokens.commands().filter(|(_, name)| *name == b"begin").filter_map(|(index, _)| of_list(index)).collect()
}
