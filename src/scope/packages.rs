//! The packages that a document loads, in order.

use rustc_hash::FxHashMap;

use super::{Document, FileId, Include};
use crate::facts::{Inclusion, Load, loads};
use crate::syntax::Tokens;

/// A package or class that the document asks for.
#[derive(Debug)]
pub(crate) struct Request<'a> {
    pub file: FileId,
    pub include: &'a Include,
    /// Whether its source is part of the project.
    pub local: bool,
}

impl Request<'_> {
    pub fn is_calc(&self) -> bool {
        self.include.kind == Inclusion::Package && self.include.name == "calc"
    }

    /// Whether it is a package of TeX Live that surely brings in `package`.
    pub fn surely_loads(&self, package: &str) -> bool {
        let has_it = |loaded: &[Load]| loaded.iter().any(|load| load.name == package && load.certain);
        !self.local && loads(&self.include.package_file()).is_some_and(|loaded| has_it(&loaded))
    }

    /// Whether it is a package of TeX Live that may bring in `package`.
    pub fn may_load(&self, package: &str) -> bool {
        !self.local
            && loads(&self.include.package_file()).is_some_and(|loaded| loaded.iter().any(|load| load.name == package))
    }
}

/// When a package may first be loaded, and when it surely is. Times count the loads before.
#[derive(Clone, Copy, Debug)]
struct Times {
    possible: usize,
    certain: Option<usize>,
    last: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Packages<'a> {
    pub requests: Vec<Request<'a>>,
    times: FxHashMap<&'a str, Times>,
    clock: usize,
    /// Whether something is loaded or input that neither the project nor the table describes.
    pub incomplete: bool,
    /// The files that are input and not found.
    pub missing: Vec<(FileId, &'a Include)>,
}

impl<'a> Packages<'a> {
    pub(super) fn new(document: &'a Document, files: &[Tokens]) -> Self {
        let mut packages = Self::default();
        let mut seen = vec![false; files.len()];
        let mut stack = Vec::new();
        for root in 0..files.len() {
            stack.push((root, 0));
            while let Some((file, next)) = stack.pop() {
                if next == 0 && std::mem::replace(&mut seen[file], true) {
                    continue;
                }
                let Some((include, members)) = document.members[file].includes.get(next) else { continue };
                stack.push((file, next + 1));
                if super::runs(&files[file], include) {
                    packages.request(file, include, !members.is_empty());
                    stack.extend(members.iter().rev().map(|&member| (member, 0)));
                }
            }
        }
        packages
    }

    fn request(&mut self, file: FileId, include: &'a Include, local: bool) {
        if !include.kind.is_distributed() || include.suffix.is_some() {
            return self.input(file, include, local);
        } else if matches!(include.kind, Inclusion::Library(_)) {
            return;
        }
        let request = Request { file, include, local };
        self.note(&include.name, true);
        match loads(&include.package_file()) {
            _ if local => {}
            Some(loaded) => loaded.iter().for_each(|load| self.note(load.name, load.certain)),
            None => self.incomplete = true,
        }
        self.requests.push(request);
    }

    fn input(&mut self, file: FileId, include: &'a Include, local: bool) {
        if local || matches!(include.kind, Inclusion::Library(_)) {
            return;
        }
        let installed =
            loads(&format!("{}.tex", include.name.trim_end_matches(".tex"))).filter(|_| include.suffix.is_none());
        if let Some(loaded) = installed {
            loaded.iter().for_each(|load| self.note(load.name, false));
        } else {
            self.incomplete = true;
            self.missing.push((file, include));
        }
    }

    fn note(&mut self, name: &'a str, certain: bool) {
        self.clock += 1;
        let times = self.times.entry(name).or_insert(Times { possible: self.clock, certain: None, last: self.clock });
        if times.certain.is_none() {
            (times.certain, times.last) = (certain.then_some(self.clock), self.clock);
        }
    }

    /// The places where the document's files load calc.
    pub fn calc_requests(&self) -> impl Iterator<Item = &Request<'a>> {
        self.requests.iter().filter(|request| request.is_calc())
    }

    pub fn surely_loads(&self, name: &str) -> bool {
        self.times.get(name).is_some_and(|times| times.certain.is_some())
    }

    /// Whether the document or one of its own files asks for `name`.
    pub fn asks_for(&self, name: &str) -> bool {
        self.requests.iter().any(|request| request.include.name == name)
    }

    pub fn may_load(&self, name: &str) -> bool {
        self.times.contains_key(name)
    }

    /// The characters that a class or package may have made open and close verbatim text.
    pub fn short_verb(&self) -> Vec<u8> {
        let character = |name: &&str| match name.as_bytes() {
            [word @ .., character] if word == b"verbatim" && character.is_ascii_punctuation() => Some(*character),
            _ => None,
        };
        self.times.keys().filter_map(character).collect()
    }

    /// Whether `later` may be loaded for the first time after `earlier`.
    pub fn may_follow(&self, earlier: &str, later: &str) -> bool {
        self.times.get(earlier).zip(self.times.get(later)).is_some_and(|(earlier, later)| later.last > earlier.possible)
    }
}
