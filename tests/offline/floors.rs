//! The source against the map in docs/architecture.md.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::common::repository;

fn sources() -> BTreeMap<PathBuf, String> {
    let source = repository().join("src");
    let files = walkdir::WalkDir::new(&source).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    files
        .map(|file| (file.path().strip_prefix(&source).unwrap().to_owned(), fs::read_to_string(file.path()).unwrap()))
        .collect()
}

#[test]
fn each_floor_imports_only_from_below_and_only_front_ends_do_io() {
    let page = fs::read_to_string(repository().join("docs/architecture.md")).unwrap();
    let floors: Vec<_> = page.lines().filter_map(|line| line.strip_prefix("| `")?.split_once("` |")).collect();
    let io =
        Regex::new(r"std::(fs|io|env|process)|println!|\.(canonicalize|read_dir|is_file|is_dir|exists)\(\)").unwrap();
    for (path, text) in sources() {
        let top = path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        let Some(level) = floors.iter().position(|(floor, _)| *floor == top) else {
            assert!(["lib", "main", "fuzzing"].contains(&top), "{top} is on no floor");
            continue;
        };
        for (above, _) in &floors[..level] {
            assert!(!text.contains(&format!("crate::{above}::")), "{} uses {above}", path.display());
        }
        // A cursor reads bytes that are in memory.
        assert!(
            floors[level].1.starts_with(" yes") || !io.is_match(&text.replace("std::io::Cursor", "")),
            "{} does I/O",
            path.display()
        );
    }
}

/// The files beside `path` that it imports from, directly or through what their `mod.rs` hands on.
fn imports(path: &Path, sources: &BTreeMap<PathBuf, String>) -> BTreeSet<PathBuf> {
    let (statement, word) = (Regex::new(r"use super::[^;]*|super::\w+").unwrap(), Regex::new(r"\w+").unwrap());
    let handed_on = Regex::new(r"use (\w+)::([^;]*)").unwrap();
    let beside = |name: &str| Some(path.with_file_name(format!("{name}.rs"))).filter(|file| sources.contains_key(file));
    let parent = sources.get(&path.with_file_name("mod.rs")).map_or("", String::as_str);
    let home = |name: &str| {
        let found =
            handed_on.captures_iter(parent).find(|found| word.find_iter(&found[2]).any(|item| item.as_str() == name));
        beside(name).or_else(|| beside(&found?[1]))
    };
    let code = sources[path].split("#[cfg(test)]").next().unwrap();
    let named = |statement: regex::Match| {
        let rest = statement.as_str().split_once("super::").unwrap().1;
        word.find_iter(rest)
            .take(if rest.starts_with('{') { usize::MAX } else { 1 })
            .filter_map(|name| home(name.as_str()))
            .collect::<Vec<_>>()
    };
    statement.find_iter(code).flat_map(named).filter(|file| file != path).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let sources = sources();
    let files = sources.keys().filter(|path| !path.ends_with("mod.rs"));
    let mut left: BTreeMap<_, _> = files.map(|path| (path.clone(), imports(path, &sources))).collect();
    assert!(left.values().filter(|imported| !imported.is_empty()).count() > 50);
    // A file that imports none of those that are left, or that none of them imports, is in no circle.
    while let Some(free) = left
        .iter()
        .find(|(path, imported)| {
            !imported.iter().any(|file| left.contains_key(file)) || !left.values().any(|other| other.contains(*path))
        })
        .map(|(path, _)| path.clone())
    {
        left.remove(&free);
    }
    assert!(left.is_empty(), "{left:#?}");
}
