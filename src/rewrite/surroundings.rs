//! Whether the surroundings of a site allow a result, and what they need added to it.

use super::{hoist, outcomes};
use crate::facts::Timing;
use crate::finding::Finding;
use crate::lower::{Lowered, WRITTEN};
use crate::prove::{CandidateInDocument, Exposure};
use crate::syntax::{Fence, Kind, Tokens, word};

/// What keeps a site whatever it holds. `all` has it in each of the file's `documents` in which calc reads it.
pub(super) fn obstruction(all: &[CandidateInDocument], documents: usize) -> Option<Finding> {
    if all.len() < documents {
        let why = "calc does not read this in another document that includes the file";
        return Some(all.first()?.kept(outcomes::FRAGILE_CONTEXT, why));
    }
    all.iter().find_map(|&site| match &site.candidate.obstacle {
        Some(obstacle) => Some(site.kept(outcomes::FRAGILE_CONTEXT, obstacle.to_string())),
        None => taken_by_amstext(site),
    })
}

/// amstext, if it is loaded after a calc from before March 2025, gives `\addtocounter` back to TeX.
fn taken_by_amstext(site: CandidateInDocument) -> Option<Finding> {
    let packages = site.view.packages();
    if !site.candidate.may_be_taken_by_amstext(site.scope()) {
        return None;
    }
    if !packages.surely_loads("calc") || !packages.surely_loads("amstext") {
        let why = "amstext may be loaded after calc, and then calc may not read `\\addtocounter`";
        return Some(site.kept(outcomes::FRAGILE_CONTEXT, why));
    }
    let why =
        "amstext is loaded after calc, so a calc from before March 2025 does not read this, and TeX prints the rest";
    let hint = "load amsmath or amstext before calc, and before any package that loads calc";
    Some(site.kept(outcomes::AMSTEXT_ORDER, why).with_hint(hint))
}

/// `lowered` with what the text around `site` needs added to it.
pub(crate) fn fitted(site: CandidateInDocument, mut lowered: Lowered) -> Lowered {
    if would_print_space(site, &lowered) {
        lowered.text.extend(b"\\relax");
    }
    if site.needs_braces(!lowered.folded) {
        lowered.text = [b"{", &lowered.text[..], b"}"].concat();
    }
    lowered
}

/// Why the text around `site` may not take `lowered`.
pub(super) fn refusal(site: CandidateInDocument, lowered: &Lowered) -> Option<Finding> {
    let fragile = |why: String| Some(site.kept(outcomes::FRAGILE_CONTEXT, why));
    if let Some(delimiter) = gained_delimiter(site, lowered) {
        return fragile(format!("the exact form has a `{delimiter}`, which would end the argument"));
    }
    if site.candidate.quirks.bookmark && gains(site, lowered, b'*') && may_reach_bookmark(site) {
        return fragile("the exact form has a `*`, which hyperref misreads if this text goes into a bookmark".into());
    }
    if let Some(&mark) = site.tokens().short_verb.iter().find(|mark| lowered.text.contains(mark)) {
        return fragile(format!("the exact form has a `{}`, which opens verbatim text here", char::from(mark)));
    }
    if let Some(name) = redefined_command(site, &lowered.text) {
        return fragile(format!("the exact form has `\\{name}`, which the project defines"));
    }
    hoist::text_refusal(site, &lowered.measures).map(|why| site.kept(outcomes::MEASURES_BOX, why))
}

/// A character of the result that ends an optional argument or a key's value, where the site is or becomes one.
fn gained_delimiter(site: CandidateInDocument, lowered: &Lowered) -> Option<char> {
    let candidate = site.candidate;
    let delimiters: &[u8] = if candidate.quirks.pair { b",=])" } else { b",=]" };
    let is_exposed = candidate.argument.fence == Fence::Mark || candidate.quirks.timing == Timing::Later;
    delimiters.iter().copied().find(|&byte| is_exposed && gains(site, lowered, byte)).map(char::from)
}

/// Whether the result has `mark` outside braces, and the original does not.
fn gains(site: CandidateInDocument, lowered: &Lowered, mark: u8) -> bool {
    stands_outside_braces(&lowered.text, mark) && !stands_outside_braces(site.text(), mark)
}

fn stands_outside_braces(text: &[u8], mark: u8) -> bool {
    text.contains(&mark) && {
        let tokens = Tokens::plain(text);
        tokens.level(0..tokens.len()).any(|at| tokens.is(at, Kind::Mark(mark)))
    }
}

fn may_reach_bookmark(site: CandidateInDocument) -> bool {
    let packages = site.view.packages();
    match site.view.analysis.exposure(site.candidate.call) {
        Exposure::Certain => {
            packages.may_load("hyperref") || packages.incomplete || site.scope().is_open(site.view.file)
        }
        Exposure::Possible => packages.surely_loads("hyperref"),
        Exposure::None | Exposure::Entangled => false,
    }
}

/// A command of TeX or LaTeX in the result `text` to which the project gives a meaning of its own.
fn redefined_command(site: CandidateInDocument, text: &[u8]) -> Option<&'static str> {
    let names = text.split(|&byte| byte == b'\\').skip(1).map(word);
    let mut built_in = names.filter_map(|name| WRITTEN.into_iter().find(|known| known.as_bytes() == name));
    built_in.find(|name| !site.scope().defined(name.as_bytes()).is_empty())
}

/// Without calc, the space in `\setcounter{m}{\value{n} }` reaches the page.
fn would_print_space(site: CandidateInDocument, lowered: &Lowered) -> bool {
    let space_follows = site.tokens().text.get(site.span().end).is_some_and(u8::is_ascii_whitespace);
    lowered.text.ends_with(b"}") && space_follows && site.candidate.argument.fence == Fence::Braces
}
