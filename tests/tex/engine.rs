//! Runs TeX and reads its log. This shares no code with `--verify`, so that each checks the other.

use std::time::Duration;

use assert_cmd::Command;

use regex::Regex;

use crate::common::{Folder, Listed};

const SHOW_PAGES: &str =
    r"\AddToHook{shipout/before}{\global\tracingoutput1 \global\showboxdepth\maxdimen\global\showboxbreadth\maxdimen}";

pub struct Log(pub String);

const PATIENCE: Duration = Duration::from_mins(5);

pub fn typeset_in(folder: &Folder, engine: &str, main: &str) -> Log {
    run(folder, engine, main, PATIENCE)
}

fn run(folder: &Folder, engine: &str, path: &str, limit: Duration) -> Log {
    let (within, main) = path.rsplit_once('/').unwrap_or((".", path));
    // A bibliography and the labels of an earlier run are found by the job's name.
    for extension in ["aux", "bbl"] {
        let _ = std::fs::rename(
            folder.path(path).with_extension(extension),
            folder.path(&format!("{within}/job.{extension}")),
        );
    }
    let output = Command::new(engine)
        .args([
            "-interaction=batchmode",
            "-no-shell-escape",
            if engine == "xelatex" { "-no-pdf" } else { "-draftmode" },
            "-jobname=job",
        ])
        // TeX's recovery from an error can loop, so it goes on only in a document of several cases.
        .args(folder.read(path).matches("CASE").nth(1).is_none().then_some("-halt-on-error"))
        .arg(format!("{SHOW_PAGES}\\input{{{main}}}"))
        .envs([("max_print_line", "100000"), ("SOURCE_DATE_EPOCH", "1700000000"), ("FORCE_SOURCE_DATE", "1")])
        .current_dir(folder.path(within))
        .timeout(limit)
        .output();
    output.unwrap_or_else(|error| panic!("cannot run {engine} ({error}); scripts/test installs it"));
    Log(folder.read(&format!("{within}/job.log")))
}

/// The pages of the last of so many `runs`, which are made in the main file's folder. `None` if TeX fails.
pub fn pages_after_runs(folder: &Folder, main: &str, runs: usize) -> Option<Vec<String>> {
    let last = (0..runs).map(|_| run(folder, "pdflatex", main, PATIENCE)).collect::<Vec<_>>().pop()?;
    (last.errors().is_empty() && !last.pages().is_empty()).then(|| last.pages())
}

/// The pages of a copy of `folder`, in the build that `listed` describes.
pub fn pages_of_build(folder: &Folder, listed: &Listed) -> Vec<String> {
    let copy = folder.copy();
    if let Some((old, new)) = listed.build.split_once("=>") {
        copy.write(&listed.main, copy.read(&listed.main).replace(old, new));
    }
    for _ in 1..listed.runs {
        typeset_in(&copy, &listed.engine, &listed.main);
        if listed.needs_bibtex {
            Command::new("bibtex").arg("job").current_dir(copy.path(".")).assert().success();
        }
    }
    typeset_in(&copy, &listed.engine, &listed.main).sound_pages()
}

/// Whether the pages have the same items, and no size is off by more than 0.01pt.
pub fn are_near(old: &[String], new: &[String]) -> bool {
    let (setting, number) = (Regex::new(", glue set [^,\n]*").unwrap(), Regex::new(r"-?\d+(\.\d+)?").unwrap());
    let [old, new] = [old, new].map(|pages| setting.replace_all(&pages.join("\n\n"), "").into_owned());
    let sizes = |text: &str| number.find_iter(text).map(|size| size.as_str().parse().unwrap()).collect::<Vec<f64>>();
    number.replace_all(&old, "") == number.replace_all(&new, "")
        && sizes(&old).iter().zip(sizes(&new)).all(|(a, b)| (a - b).abs() < 0.010_001)
}

pub fn typeset(text: &str) -> Log {
    typeset_within(text, PATIENCE)
}

/// For a text on which TeX may never end.
pub fn typeset_within(text: &str, limit: Duration) -> Log {
    run(&Folder::new(&[("main.tex", text), ("listing.txt", "a line\n")]), "pdflatex", "main.tex", limit)
}

pub fn without_calc(text: &str) -> String {
    assert!(text.contains(r"\usepackage{calc}"));
    text.replace(r"\usepackage{calc}", "")
}

impl Log {
    pub fn errors(&self) -> Vec<&str> {
        self.0.lines().filter(|line| line.starts_with("! ")).collect()
    }

    /// The boxes of each page, without the source text that is written to files.
    pub fn pages(&self) -> Vec<String> {
        // An empty line ends a page, unless more of its items follow.
        let page = |dump: &str| {
            let parts = dump.split("\n\n").enumerate().take_while(|(at, part)| *at == 0 || part.starts_with(".."));
            let lines = parts.flat_map(|(_, part)| part.lines()).skip(1);
            lines.filter(|line| !line.contains(".\\write")).collect::<Vec<_>>().join("\n")
        };
        self.0.split("Completed box being shipped out").skip(1).map(page).collect()
    }

    /// The pages, of which there must be some, from a run without errors.
    pub fn sound_pages(&self) -> Vec<String> {
        assert_eq!(self.errors(), [""; 0]);
        assert!(!self.pages().is_empty());
        self.pages()
    }

    /// The log cut at each `\wlog{CASE}`.
    pub fn cases(&self) -> Vec<Log> {
        self.0
            .lines()
            .collect::<Vec<_>>()
            .split(|line| *line == "CASE")
            .skip(1)
            .map(|part| Log(part.join("\n")))
            .collect()
    }

    /// What each `\wlog{VALUE …}` wrote.
    pub fn values(&self) -> Vec<&str> {
        self.0.lines().filter_map(|line| line.strip_prefix("VALUE ")).collect()
    }
}
