//! What the tests with and without TeX share: the cases, and a folder to run the binary in.
#![allow(dead_code, reason = "each test crate uses its own part")]

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use tempfile::TempDir;

pub const PREAMBLE: &str = r"\usepackage{calc}
\newlength{\gap}\setlength{\gap}{7.00002pt plus 3.00002pt minus 1pt}\newlength{\gutter}\setlength{\gutter}{4mm}
\newcounter{n}\newcounter{m}\setcounter{m}{-17}";

/// A document around `text`. What precedes `<BODY>` goes in the preamble, and what precedes `<DECLARED>` before that.
pub fn document(text: &str) -> String {
    let (declared, text) =
        text.split_once("<DECLARED>").map_or((String::new(), text), |(declared, rest)| (format!("{declared}\n"), rest));
    let (preamble, body) = text.split_once("<BODY>").unwrap_or(("", text));
    format!(
        "\\documentclass{{article}}\n{declared}{PREAMBLE}\n{preamble}\n\\begin{{document}}\nx{body}\nx\n\\end{{document}}\n"
    )
}

pub struct Case {
    pub flags: Vec<&'static str>,
    pub before: &'static str,
    pub after: &'static str,
}

pub fn cases() -> Vec<Case> {
    let case = |paragraph: &'static str| {
        let (flags, rest) =
            paragraph.strip_prefix("$ ").and_then(|rest| rest.split_once('\n')).unwrap_or(("", paragraph));
        let (before, after) = rest.trim_end().split_once("\n=> ").unwrap();
        Case { flags: flags.split_whitespace().collect(), before, after }
    };
    include_str!("../cases/rewrites.txt").split("\n\n").skip(1).map(case).collect()
}

/// The rows of a table, without its comments.
pub fn rows(table: &'static str) -> Vec<Vec<&'static str>> {
    table.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').collect()).collect()
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A row of an index in `tests/documents`.
pub struct Listed {
    pub folder: PathBuf,
    pub main: String,
    pub flags: String,
    /// The path that is given to texcalc.
    pub given: String,
    pub runs: usize,
    pub engine: String,
    /// `OLD=>NEW` in the main file makes another build of the same sources.
    pub build: String,
    pub needs_bibtex: bool,
}

pub fn listed_documents(set: &str) -> Vec<Listed> {
    let root = repository().join("tests/documents").join(set);
    let listed = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        let option = |key: &str, default: &str| {
            cells.iter().find_map(|cell| cell.strip_prefix(key)).unwrap_or(default).to_owned()
        };
        let (flags, given, runs) = (option("flags=", ""), option("file=", "."), option("runs=", "1").parse().unwrap());
        let (engine, build, needs_bibtex) = (cells[2].into(), option("build=", ""), option("bibtex=", "") == "yes");
        Listed { folder: root.join(cells[0]), main: cells[1].into(), flags, given, runs, engine, build, needs_bibtex }
    };
    fs::read_to_string(root.join("index.tsv"))
        .unwrap()
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(listed)
        .collect()
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code().expect("it was killed"),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn copy_of(source: &Path) -> Self {
        let folder = Self::new(&[]);
        for entry in walkdir::WalkDir::new(source).into_iter().flatten().filter(|entry| entry.file_type().is_file()) {
            folder.write(entry.path().strip_prefix(source).unwrap().to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn copy(&self) -> Self {
        Self::copy_of(self.0.path())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn make_read_only(&self, name: &str) {
        let mut permissions = self.path(name).metadata().unwrap().permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(self.path(name), permissions).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// Every file's name and text.
    pub fn contents(&self) -> Vec<(String, String)> {
        let files = walkdir::WalkDir::new(self.0.path())
            .sort_by_file_name()
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file());
        let names = files.map(|entry| entry.path().strip_prefix(self.0.path()).unwrap().to_str().unwrap().to_owned());
        names.map(|name| (name.clone(), self.read(&name))).collect()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_texcalc"));
        command.current_dir(self.0.path()).args(arguments).env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &[&str], input: &str) -> Run {
        self.command(arguments).write_stdin(input).output().unwrap().into()
    }
}

/// Rewrites `text`, and makes sure that a second run changes nothing.
pub fn rewritten(text: &str, flags: &[&str]) -> Run {
    let (folder, arguments) = (Folder::new(&[]), [&["rewrite", "--verbose", "-"], flags].concat());
    let run = folder.pipe(&arguments, text);
    assert_eq!(run.status, 0, "{}", run.stderr);
    assert_eq!(folder.pipe(&arguments, &run.stdout).stdout, run.stdout, "a second run changes it");
    run
}

/// A row of `tests/cases/mistakes.tsv`, with its texts as whole documents.
pub struct Mistake {
    pub wrong: String,
    pub diagnostic: &'static str,
    pub fixed: Option<String>,
    pub meant: Option<String>,
}

pub fn mistakes() -> Vec<Mistake> {
    let mistake = |row: Vec<&'static str>| {
        let packages = if row[0] == "-" { String::new() } else { format!(r"\usepackage{{{}}}", row[0]) };
        let start = r"\newlength{\gap}\setlength{\gap}{9pt}\newcounter{step}\pagestyle{empty}\begin{document}\noindent";
        let whole = |text: &str| format!("\\documentclass{{article}}{packages}{start}\n{text}\n\\end{{document}}\n");
        let fixed = (row[3] != "-").then(|| whole(row[3]));
        Mistake {
            wrong: whole(row[1]),
            diagnostic: row[2],
            meant: row.get(4).map(|text| whole(text)).or(fixed.clone()),
            fixed,
        }
    };
    rows(include_str!("../cases/mistakes.tsv")).into_iter().map(mistake).collect()
}

/// Asserts that the README's example of `command` shows lines that it really prints, in their order.
pub fn hold_readme_to(command: &str) {
    let readme = include_str!("../../README.md");
    let (_, example) = readme.split_once(&format!("$ texcalc {command}\n")).unwrap();
    let (shown, _) = example.split_once("```").unwrap();
    let arguments: Vec<_> = command.split(' ').collect();
    let run = Folder::copy_of(&repository().join("examples/first-steps")).run(&arguments);
    let mut printed = run.stdout.lines().chain(run.stderr.lines());
    assert!(shown.lines().all(|line| printed.any(|real| real == line)), "{}{}", run.stdout, run.stderr);
}
