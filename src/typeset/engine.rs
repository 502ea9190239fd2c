//! Runs TeX on a scratch copy of a document.

use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant, SystemTime};

use clap::ValueEnum;
use rustc_hash::FxHashSet;
use wait_timeout::ChildExt;

use super::driver::{Preparations, driver};
use super::interrupt;
use super::log::{Log, TexError};
use super::scratch::Scratch;
use crate::facts::engines;
use crate::project::{DocumentFiles, Engine, InMemory, path_text};

/// TeX sees only these names, so no name of the user's can become an option or code.
const DRIVER: &str = "texcalc-driver.tex";
const MAIN: &str = "texcalc-main.tex";
const NEUTRAL_JOB: &str = "texcalc-main";

/// Programs that a magic comment may name, and that choose an engine themselves.
const BUILD_TOOLS: [&str; 5] = ["latexmk", "arara", "make", "rubber", "llmk"];
/// How often a wait for TeX looks up to see whether the user has interrupted.
const POLL: Duration = Duration::from_millis(50);

/// The engine that a document names, or that its packages need.
pub(super) fn engine_of(document: &DocumentFiles) -> Result<Engine, String> {
    let main = document.root();
    let named = main.magic_comment("program").map(|program| program.to_lowercase());
    if let Some(program) = named.filter(|program| !BUILD_TOOLS.contains(&&**program)) {
        let unknown = |_| {
            format!("{} asks for the program `{program}`, which is not run; choose one with --engine", main.source.name)
        };
        return Engine::from_str(program.trim_end_matches("mk"), true).map_err(unknown);
    }
    let loads =
        |name: &&str| document.files.iter().flat_map(|file| file.includes()).any(|include| include.name == *name);
    // A document that asks which engine runs it, as pandoc's do, works with any.
    let adapts = ["iftex", "ifxetex", "ifluatex"].iter().any(loads) && ["fontenc", "inputenc"].iter().any(loads);
    let needed = engines().find(|(package, _)| !adapts && loads(package));
    needed.map_or(Ok(Engine::Pdflatex), |(_, engine)| Engine::from_str(engine, false))
}

#[derive(Clone, Debug)]
pub(super) struct Typesetter {
    pub main: PathBuf,
    /// Where TeX is run: the main file's folder, or one above it.
    pub folder: PathBuf,
    pub search_path: Vec<PathBuf>,
    pub engine: Engine,
    pub limit: Duration,
    /// The time that every run is told, so that `\today` agrees.
    pub now: SystemTime,
    pub add_calc: bool,
}

/// Texts with a mark at the end of each site.
pub(super) struct Marked<'a> {
    pub texts: &'a InMemory,
    pub count: usize,
}

/// The outcome of two runs.
#[derive(Clone, Debug)]
pub(super) struct Typesetting {
    pub log: Log,
    /// The user's files that TeX read.
    pub opened: FxHashSet<PathBuf>,
}

impl Typesetter {
    pub fn program(&self) -> &'static str {
        match self.engine {
            Engine::Pdflatex => "pdflatex",
            Engine::Lualatex => "lualatex",
            Engine::Xelatex => "xelatex",
            Engine::Latex => "latex",
        }
    }

    /// Typesets the document with `texts` in place of their files. The second run reads the contents and references
    /// that the first wrote, and gives the pages. With `marked`, the first run has those texts, and watches calc.
    pub fn run(&self, texts: &InMemory, marked: Option<&Marked>) -> Result<Typesetting, String> {
        let cannot_copy = |error: io::Error| format!("cannot make a scratch copy: {error}");
        let scratch = self.scratch().map_err(cannot_copy)?;
        let plain =
            Preparations { add_calc: self.add_calc, marks: marked.map_or(0, |marked| marked.count), watch_calc: false };
        self.lay_out(&scratch, texts, plain).map_err(cannot_copy)?;
        if let Some(marked) = marked {
            self.lay_out(&scratch, marked.texts, Preparations { watch_calc: true, ..plain }).map_err(cannot_copy)?;
        }
        let mut log = self.once(&scratch)?;
        if log.error.is_none() {
            self.lay_out(&scratch, texts, plain).map_err(cannot_copy)?;
            log = Log { marks: log.marks, evaluated: log.evaluated, ..self.once(&scratch)? };
        }
        Ok(Typesetting { log, opened: self.opened(&scratch) })
    }

    /// The job's name finds the bibliography, so it is kept if it is harmless.
    fn job(&self) -> &str {
        let is_harmless = |stem: &&str| {
            stem.starts_with(|first: char| first.is_ascii_alphanumeric() || first == '_')
                && stem.chars().all(|character| character.is_ascii_alphanumeric() || "-_.+".contains(character))
        };
        self.main.file_stem().and_then(|stem| stem.to_str()).filter(is_harmless).unwrap_or(NEUTRAL_JOB)
    }

    fn job_file(&self, extension: &str) -> PathBuf {
        self.folder.join(format!("{}.{extension}", self.job()))
    }

    fn scratch(&self) -> io::Result<Scratch> {
        let scratch = Scratch::new(&self.folder)?;
        ["pdf", "log", "aux", "fls"].iter().try_for_each(|extension| scratch.remove(&self.job_file(extension)))?;
        Ok(scratch)
    }

    fn lay_out(&self, scratch: &Scratch, texts: &InMemory, preparations: Preparations) -> io::Result<()> {
        texts.0.iter().try_for_each(|(path, text)| scratch.write(path, text))?;
        scratch.write(&self.folder.join(MAIN), &std::fs::read(scratch.path(&self.main))?)?;
        scratch.write(&self.folder.join(DRIVER), driver(MAIN, preparations).as_bytes())
    }

    fn command(&self, scratch: &Scratch) -> Command {
        let epoch = self.now.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs().to_string();
        // An empty entry stands for TeX's own folders.
        let search_path = self.search_path.iter().map(|folder| scratch.path(folder)).chain([PathBuf::new()]);
        let search_path = std::env::join_paths(std::iter::once(".".into()).chain(search_path)).ok();
        let mut command = Command::new(self.program());
        command
            .args(["-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "-file-line-error", "-recorder"])
            .args(match self.engine {
                Engine::Xelatex => Some("-no-pdf"),
                Engine::Latex => None,
                _ => Some("-draftmode"),
            })
            .args([&format!("-jobname={}", self.job()), DRIVER])
            .envs([
                ("max_print_line", "100000"),
                ("openout_any", "p"),
                ("shell_escape", "f"),
                ("FORCE_SOURCE_DATE", "1"),
                ("SOURCE_DATE_EPOCH", &epoch),
            ])
            .envs(search_path.filter(|_| !self.search_path.is_empty()).map(|path| ("TEXINPUTS", path)))
            .env_remove("TEXMFOUTPUT")
            .env_remove("TEXMF_OUTPUT_DIRECTORY")
            .current_dir(scratch.path(&self.folder))
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command
    }

    fn once(&self, scratch: &Scratch) -> Result<Log, String> {
        let program = self.program();
        interrupt::check()?;
        let child = self
            .command(scratch)
            .spawn()
            .map_err(|error| format!("this needs TeX, and cannot run {program}: {error}"))?;
        let status = wait(child, self.limit).map_err(|error| format!("cannot wait for {program}: {error}"))?;
        interrupt::check()?;
        let Some(status) = status else {
            let error =
                TexError::plain(format!("it runs into the time limit of {} s (see --timeout)", self.limit.as_secs()));
            return Ok(Log { error: Some(error), loaded_calc: true, ..Log::default() });
        };
        let file = std::fs::File::open(scratch.path(&self.job_file("log")));
        let mut log = file.and_then(|file| Log::read(BufReader::new(file), !status.success())).unwrap_or_default();
        if !status.success() {
            log.error.get_or_insert_with(|| TexError::plain(format!("{program} ended with {status}")));
        } else if log.pages.is_empty() {
            log.error = Some(TexError::plain("it has no pages"));
        }
        if let Some((file, _)) = log.error.as_mut().and_then(|error| error.place.as_mut()) {
            *file = self.original(scratch, file).map_or_else(|| file.clone(), |path| path_text(&path));
        }
        Ok(log)
    }

    /// The user's file that TeX calls `name`.
    fn original(&self, scratch: &Scratch, name: &str) -> Option<PathBuf> {
        let path = scratch.path(&self.folder).join(name);
        if path.ends_with(MAIN) { Some(self.main.clone()) } else { scratch.original(&path)?.canonicalize().ok() }
    }

    /// Reads the list that `-recorder` makes.
    fn opened(&self, scratch: &Scratch) -> FxHashSet<PathBuf> {
        let list = std::fs::read(scratch.path(&self.job_file("fls"))).unwrap_or_default();
        let list = String::from_utf8_lossy(&list);
        let names: FxHashSet<_> = list.lines().filter_map(|line| line.strip_prefix("INPUT ")).collect();
        names.into_iter().filter_map(|name| self.original(scratch, name)).collect()
    }

    /// `error` for a message, with its file named from `current_folder`.
    pub fn describe(error: &TexError, current_folder: &Path) -> String {
        let Some((file, line)) = &error.place else { return error.message.clone() };
        let file = Path::new(file);
        format!("{}:{line}: {}", path_text(file.strip_prefix(current_folder).unwrap_or(file)), error.message)
    }
}

/// How `child` ends; `None` if it had to be ended, at the time limit or by an interrupt.
fn wait(mut child: Child, limit: Duration) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    while start.elapsed() < limit && !interrupt::is_interrupted() {
        if let Some(status) = child.wait_timeout(POLL)? {
            return Ok(Some(status));
        }
    }
    child.kill()?;
    child.wait().map(|_| None)
}
