//! Runs TeX on a scratch copy of a document.

use std::io::{self, BufReader};
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use super::driver::driver;
use super::engine::{is_miktex, program};
use super::needed::NeededFiles;
use super::scratch::Scratch;
use super::written::WrittenFiles;
use super::{interrupt, process};
use crate::disk::read_regular;
use crate::fit::TexError;
use crate::limits;
use crate::log::Log;
use crate::project::{Engine, InMemory, has_extension, path_text};

/// TeX sees only these names, so no name of the user's can become an option or code.
const DRIVER: &str = "texcalc-driver.tex";
pub(super) const MAIN: &str = "texcalc-main.tex";
const NEUTRAL_JOB: &str = "texcalc-main";
/// What the engine itself writes.
const ENGINE_OUTPUT: [&str; 5] = ["log", "fls", "pdf", "dvi", "xdv"];

/// How a document is typeset.
#[derive(Clone, Debug)]
pub(super) struct Typesetter {
    pub main: PathBuf,
    /// Where TeX is run: the main file's folder, or one above it.
    pub folder: PathBuf,
    pub search_path: Vec<PathBuf>,
    pub needed: Arc<NeededFiles>,
    pub engine: Engine,
    /// Whether the user or the document has named the engine, so that no other is tried.
    pub is_engine_named: bool,
    pub limit: Duration,
    /// The time that every run is told, so that `\today` agrees.
    pub now: SystemTime,
    pub add_calc: bool,
    /// Whether TeX goes on after an error.
    pub keeps_going: bool,
}

/// What TeX is given in one run.
#[derive(Clone, Debug, Default)]
pub(super) struct Input {
    /// These take the place of their files.
    pub texts: InMemory,
    /// Code that runs before the document.
    pub prelude: String,
    /// The names of some empty files. A run shows which of them the document has asked for.
    pub signals: Vec<String>,
}

/// The outcome of a run.
#[derive(Clone, Debug, Default)]
pub(super) struct Typesetting {
    pub log: Log,
    /// Whether TeX was ended, for its time or the size of its log.
    pub was_stopped: bool,
    /// The user's files whose copies TeX opened, and those of them that it ran.
    pub opened: FxHashSet<PathBuf>,
    pub ran: FxHashSet<PathBuf>,
    /// Those that it opened where they are, by an absolute path.
    pub bypassed: FxHashSet<PathBuf>,
    pub signals: FxHashSet<String>,
    pub written: WrittenFiles,
}

/// A scratch copy, in which each run finds what the earlier ones wrote.
pub(super) struct Job<'a> {
    typesetter: &'a Typesetter,
    scratch: Scratch,
}

fn cannot_copy(error: &io::Error) -> String {
    format!("cannot make a scratch copy: {error}")
}

impl Input {
    pub fn of(texts: &InMemory) -> Self {
        Self { texts: texts.clone(), ..Self::default() }
    }
}

impl Typesetting {
    fn stopped(why: String) -> Self {
        let log = Log { error: Some(TexError::plain(why)), ..Log::default() };
        Self { log, was_stopped: true, ..Self::default() }
    }

    pub fn asks_for_another_run(&self) -> bool {
        !self.log.pages.is_empty() && self.written.have_news
    }
}

impl Typesetter {
    pub fn start(&self) -> Result<Job<'_>, String> {
        Ok(Job { typesetter: self, scratch: Scratch::new(&self.needed).map_err(|error| cannot_copy(&error))? })
    }
}

impl Job<'_> {
    /// Runs TeX, and once more if that has written contents or references.
    pub fn typeset(&self, input: &Input) -> Result<Typesetting, String> {
        let first = self.run(input)?;
        let is_over = first.log.error.is_some() && !self.typesetter.keeps_going;
        if first.asks_for_another_run() && !is_over { self.run(input) } else { Ok(first) }
    }

    /// It is an error only if TeX cannot be run at all.
    pub fn run(&self, input: &Input) -> Result<Typesetting, String> {
        let (program, limit) = (program(self.typesetter.engine), self.typesetter.limit);
        self.lay_out(input).map_err(|error| cannot_copy(&error))?;
        interrupt::check()?;
        let (start, log_file) = (Instant::now(), self.file("log"));
        let has_huge_log = || log_file.metadata().is_ok_and(|log| log.len() > limits::LOG_SIZE);
        let status = process::run(self.command(), || start.elapsed() > limit || has_huge_log())
            .map_err(|error| format!("this needs TeX, and cannot run {program}: {error}"))?;
        interrupt::check()?;
        if has_huge_log() {
            std::fs::remove_file(&log_file).map_err(|error| format!("cannot remove TeX's log: {error}"))?;
            let why = format!("its log grows beyond {} MiB, as in an endless loop", limits::LOG_SIZE >> 20);
            return Ok(Typesetting::stopped(why));
        }
        let Some(status) = status else {
            let why = format!("it runs into the time limit of {} s (see --timeout)", limit.as_secs());
            return Ok(Typesetting::stopped(why));
        };
        let file = std::fs::File::open(log_file);
        let mut log = file
            .and_then(|file| Log::read(io::BufRead::split(BufReader::new(file), b'\n'), !status.success()))
            .unwrap_or_default();
        if !status.success() {
            log.error.get_or_insert_with(|| TexError::plain(format!("{program} ended with {status}")));
        } else if log.pages.is_empty() {
            log.error.get_or_insert_with(|| TexError::plain("it has no pages"));
        }
        if let Some((file, _)) = log.error.as_mut().and_then(|error| error.place.as_mut()) {
            *file = self.original(&self.located(file)).map_or_else(|| file.clone(), |path| path_text(path));
        }
        Ok(self.with_files(log, input))
    }

    /// The job's name finds the bibliography, so it is kept if it is harmless.
    fn name(&self) -> &str {
        let is_harmless = |stem: &&str| {
            stem.starts_with(|first: char| first.is_ascii_alphanumeric() || first == '_')
                && stem.chars().all(|character| character.is_ascii_alphanumeric() || "-_.+".contains(character))
        };
        self.typesetter.main.file_stem().and_then(|stem| stem.to_str()).filter(is_harmless).unwrap_or(NEUTRAL_JOB)
    }

    fn folder(&self) -> PathBuf {
        self.scratch.path(&self.typesetter.folder)
    }

    fn file(&self, extension: &str) -> PathBuf {
        self.folder().join(format!("{}.{extension}", self.name()))
    }

    fn lay_out(&self, input: &Input) -> io::Result<()> {
        let Typesetter { main, folder, add_calc, .. } = self.typesetter;
        self.scratch.lay_over(&input.texts)?;
        self.scratch.write(&folder.join(MAIN), &std::fs::read(self.scratch.path(main))?)?;
        self.scratch.write(&folder.join(DRIVER), driver(&input.prelude, *add_calc, MAIN).as_bytes())?;
        input.signals.iter().try_for_each(|name| self.scratch.write(&folder.join(name), b""))
    }

    fn command(&self) -> Command {
        let Typesetter { engine, now, search_path, .. } = self.typesetter;
        let epoch = now.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs().to_string();
        // An empty entry stands for TeX's own folders.
        let searched = search_path.iter().map(|folder| self.scratch.path(folder)).chain([PathBuf::new()]);
        let searched = std::env::join_paths(std::iter::once(".".into()).chain(searched)).ok();
        let mut command = Command::new(program(*engine));
        command
            .args(["-interaction=batchmode", "-no-shell-escape", "-file-line-error", "-recorder"])
            .args((!self.typesetter.keeps_going).then_some("-halt-on-error"))
            // For a missing package, MiKTeX would open a dialog and wait.
            .args(is_miktex(*engine).then_some("-disable-installer"))
            .args(match engine {
                Engine::Xelatex => Some("-no-pdf"),
                Engine::Latex => None,
                _ => Some("-draftmode"),
            })
            .args([&format!("-jobname={}", self.name()), DRIVER])
            .envs([
                ("max_print_line", "100000"),
                ("openout_any", "p"),
                ("shell_escape", "f"),
                ("FORCE_SOURCE_DATE", "1"),
                ("SOURCE_DATE_EPOCH", &epoch),
            ])
            .envs(searched.filter(|_| !search_path.is_empty()).map(|path| ("TEXINPUTS", path)))
            .env_remove("TEXMFOUTPUT")
            .env_remove("TEXMF_OUTPUT_DIRECTORY")
            .current_dir(self.folder());
        command
    }

    /// The absolute path of the file that TeX calls `name`.
    fn located(&self, name: &str) -> PathBuf {
        let mut path = PathBuf::new();
        for part in self.folder().join(name).components() {
            match part {
                Component::ParentDir => drop(path.pop()),
                part => path.push(part),
            }
        }
        path
    }

    fn original(&self, copy: &Path) -> Option<&PathBuf> {
        if copy.ends_with(MAIN) { Some(&self.typesetter.main) } else { self.scratch.original(copy) }
    }

    /// `log` with what the list says that `-recorder` makes.
    fn with_files(&self, log: Log, input: &Input) -> Typesetting {
        let list = std::fs::read(self.file("fls")).unwrap_or_default();
        let names =
            |kind: &str| list.lines().filter_map(|line| line.strip_prefix(kind.as_bytes())).collect::<FxHashSet<_>>();
        let (mut read, mut typesetting) = (FxHashSet::default(), Typesetting { log, ..Typesetting::default() });
        for name in names("INPUT ") {
            let path = self.located(&name.to_str_lossy());
            if !path.starts_with(self.scratch.root()) {
                typesetting
                    .bypassed
                    .extend(dunce::canonicalize(&path).ok().filter(|real| input.texts.0.contains_key(real)));
            } else if let Some(original) = self.original(&path) {
                let has_run = typesetting.log.has_run(name) || typesetting.log.has_run(&[b"./", name].concat());
                typesetting.ran.extend(has_run.then(|| original.clone()));
                typesetting.opened.insert(original.clone());
            } else {
                typesetting.signals.extend(path.file_name().map(|name| name.to_string_lossy().into_owned()));
            }
            read.insert(path);
        }
        let written = names("OUTPUT ").into_iter().map(|name| self.located(&name.to_str_lossy()));
        for path in written.filter(|path| !has_extension(path, &ENGINE_OUTPUT)) {
            if let Ok(name) = path.strip_prefix(self.folder()) {
                let content = read_regular(&path).unwrap_or_default();
                let content = content.replace(self.scratch.root().as_os_str().as_encoded_bytes(), "");
                typesetting.written.add(path_text(name), &content, read.contains(&path));
            }
        }
        typesetting
    }
}
