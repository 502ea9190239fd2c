//! Shows what runs in the original documents.
//!
//! A mark at the end of each site means `\relax`, which calc passes over and then reports. A probe before any other
//! text expands to nothing, so it may stand nearly anywhere. It shows itself by asking for the size of a file.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::sites::{Site, Standing};
use super::uses::Uses;
use crate::finding::{Edit, Patch, apply};
use crate::project::{File, InMemory};
use crate::syntax::{comments, word};
use crate::typeset::draft::{DraftProject, Edits, Spot};
use crate::typeset::job::Input;
use crate::typeset::judge::{Judge, Reference};
use crate::typeset::original::CALC_READ;

/// A mark is this command, with its number's digits as letters.
const MARK: &str = r"\TexcalcSite";
const MARK_MET: &str = "MET ";
const PROBE: &str = r"\TexcalcProbe";
const PROBE_FILE: &str = "texcalc-probe-";

/// Makes calc log each mark that it passes, and each text in which it meets an operator. The operator is the token
/// after a factor; `!` ends calc's input. For a macro that stands alone, its body is logged too.
const PRELUDE: &str = r"\makeatletter
\long\def\Texcalc@first#1#2\Texcalc@end{\expandafter\strip@prefix\meaning#1>}
\def\Texcalc@watch{%
  \let\Texcalc@assign\calc@assign@generic \let\Texcalc@next\calc@post@scan
  \def\calc@assign@generic##1##2##3##4{%
    \xdef\Texcalc@text{\detokenize{##4}}\xdef\Texcalc@body{\Texcalc@first##4.\Texcalc@end}%
    \Texcalc@assign{##1}{##2}{##3}{##4}}%
  \def\calc@post@scan##1{%
    \ifx\relax##1\wlog{TEXCALC MET \detokenize{##1}}\else\ifx!##1\else
      \wlog{TEXCALC READ \Texcalc@text}\wlog{TEXCALC READ \Texcalc@body}\fi\fi
    \Texcalc@next{##1}}}
\AddToHook{package/calc/after}{\Texcalc@watch}
\ifdefined\directlua
  \let\Texcalc@lua\directlua
  \def\TexcalcProbe#1{\Texcalc@lua{kpse.record_input_file('texcalc-probe-#1.tex')}}
\else
  \ifdefined\pdffilesize\let\Texcalc@size\pdffilesize\else\let\Texcalc@size\filesize\fi
  \def\TexcalcProbe#1{\ifnum0\Texcalc@size{texcalc-probe-#1.tex}<0 \fi}
\fi
\makeatother
";

/// The marks and probes, each numbered by its place in the list.
pub(super) struct Watch {
    marks: Vec<Spot>,
    probes: Vec<Spot>,
    /// The documents with marks and probes, and with marks alone for where a probe gets in the way.
    pub inputs: [Input; 2],
}

impl Watch {
    /// `project` is the original. What only looks like an expression gets no mark, since its real reader might not
    /// pass over it.
    pub fn new(project: &DraftProject, sites: &[Site], probes: BTreeSet<Spot>) -> Self {
        let files = project.documents.iter().flat_map(|document| &document.files.files);
        let files: BTreeMap<&Path, &File> = files.map(|file| (&*file.path, &**file)).collect();
        let marked: Vec<_> =
            sites.iter().filter(|site| matches!(site.standing, Standing::Written | Standing::HiddenInName)).collect();
        let (mut edits, mut prelude) = (Edits::new(), PRELUDE.to_owned());
        for (number, site) in marked.iter().enumerate() {
            let _ = writeln!(prelude, r"\let{}\relax", mark(number));
            let text = &files[&*site.spot.path].source.text;
            edits.entry(site.spot.path.clone()).or_default().extend(marking(site, text, number));
        }
        let with_marks = Input { texts: edited(&files, &edits), prelude, signals: Vec::new() };
        for (number, spot) in probes.iter().enumerate() {
            edits
                .entry(spot.path.clone())
                .or_default()
                .push(Edit::insertion(spot.offset, format!("{PROBE}{{{number}}}")));
        }
        let signals = (0..probes.len()).map(probe_file).collect();
        let with_probes = Input { texts: edited(&files, &edits), prelude: with_marks.prelude.clone(), signals };
        let marks = marked.into_iter().map(|site| site.spot.clone()).collect();
        Self { marks, probes: probes.into_iter().collect(), inputs: [with_probes, with_marks] }
    }

    pub fn observed(&self, judge: &Judge) -> Observed {
        let runs = || judge.references.iter().flat_map(|reference| &reference.watched);
        let notes = |start: &'static str| {
            runs().flat_map(|run| run.log.notes.keys()).filter_map(move |note| note.strip_prefix(start))
        };
        let met: FxHashSet<_> = notes(MARK_MET).map(str::trim).collect();
        let signals: FxHashSet<_> = runs().flat_map(|run| &run.signals).collect();
        let picked = |spots: &[Spot], is_seen: &dyn Fn(usize) -> bool| {
            spots.iter().enumerate().filter(|(number, _)| is_seen(*number)).map(|(_, spot)| spot.clone()).collect()
        };
        Observed {
            read_by_calc: picked(&self.marks, &|number| met.contains(&*mark(number))),
            ran: picked(&self.probes, &|number| signals.contains(&probe_file(number))),
            // A text with a mark is that site's, and says nothing of another that is spelt the same.
            evaluated: notes(CALC_READ).filter(|text| !text.contains(MARK)).map(bare_text).collect(),
            typeset: judge.references.iter().flat_map(Reference::files_read).cloned().collect(),
        }
    }
}

fn mark(number: usize) -> String {
    let letters: String = number.to_string().bytes().map(|digit| char::from(digit - b'0' + b'a')).collect();
    format!("{MARK}{letters}")
}

fn probe_file(number: usize) -> String {
    format!("{PROBE_FILE}{number}.tex")
}

/// The edits that put the mark `number` at the end of `site`.
fn marking(site: &Site, text: &[u8], number: usize) -> Vec<Edit> {
    let is_one_command = site.text.strip_prefix(b"\\").is_some_and(|name| word(name) == name);
    let has_opener = text[..site.span.start].trim_ascii_end().last().is_some_and(|last| b"{[=,(".contains(last));
    if is_one_command && !has_opener {
        return vec![Edit::insertion(site.span.start, "{"), Edit::insertion(site.span.end, mark(number) + "}")];
    }
    vec![Edit::insertion(site.span.end, mark(number))]
}

fn edited(files: &BTreeMap<&Path, &File>, edits: &Edits) -> InMemory {
    let text = |(path, edits): (&PathBuf, &Vec<Edit>)| {
        let file = files[&**path];
        (path.clone(), file.stored(&apply(&file.source.text, Patch::new(edits.clone()).edits())))
    };
    InMemory(edits.iter().map(text).collect())
}

/// A text from the log without its probes, its spaces, and the `>` that ends a macro's body there.
fn bare_text(logged: &str) -> String {
    let text: String = logged.trim_end_matches('>').split_whitespace().collect();
    let mut parts = text.split(PROBE);
    let first = parts.next().unwrap_or_default();
    std::iter::once(first).chain(parts.filter_map(|part| Some(part.split_once('}')?.1))).collect()
}

/// What TeX showed when it typeset the originals.
#[derive(Debug, Default)]
pub(super) struct Observed {
    read_by_calc: FxHashSet<Spot>,
    ran: FxHashSet<Spot>,
    evaluated: FxHashSet<String>,
    /// The files that TeX ran, main files among them.
    typeset: FxHashSet<PathBuf>,
}

impl Observed {
    pub fn calc_has_read(&self, site: &Site) -> bool {
        if site.standing == Standing::Lookalike {
            self.was_evaluated(&site.text)
        } else {
            self.read_by_calc.contains(&site.spot)
        }
    }

    /// Whether TeX ran a text in all its uses, in every document that has it.
    pub fn ran_all(&self, uses: &Uses) -> bool {
        uses.are_all_in_sight
            && uses.documents.iter().all(|main| self.typeset.contains(main))
            && uses.spots.iter().all(|spot| self.ran.contains(spot))
    }

    /// Whether calc evaluated this text somewhere, with anything in the place of its parameters.
    pub fn was_evaluated(&self, text: &[u8]) -> bool {
        let mut code = text.to_vec();
        comments(text, 0..text.len()).for_each(|comment| code[comment].fill(b' '));
        let code: String = String::from_utf8_lossy(&code).split_whitespace().collect();
        let mut pieces = code.split('#').filter(|piece| !piece.is_empty() || code.starts_with('#'));
        let first = pieces.next().unwrap_or_default();
        let after_parameters: Vec<_> = pieces.filter_map(|piece| piece.get(1..)).collect();
        let Some((last, middle)) = after_parameters.split_last() else { return self.evaluated.contains(&code) };
        self.evaluated.iter().any(|evaluated| {
            let between = evaluated.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
            between
                .and_then(|between| middle.iter().try_fold(between, |rest, piece| Some(rest.split_once(piece)?.1)))
                .is_some()
        })
    }
}
