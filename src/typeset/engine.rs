//! Runs TeX on a scratch copy, and digests the boxes that it ships out.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use clap::ValueEnum;
use wait_timeout::ChildExt;

use super::scratch::Scratch;
use crate::facts::engines;
use crate::project::{DocumentFiles, Engine};
use crate::syntax::readable;

/// TeX sees only these names, so no name of the user's can become an option or code.
const DRIVER: &str = "texcalc-driver.tex";
const MAIN: &str = "texcalc-main";

/// Makes TeX show every page in full in its log, and fixes its random numbers.
const PROBE: &str = r"\ifdefined\pdfsetrandomseed\pdfsetrandomseed1 \else\ifdefined\setrandomseed\setrandomseed1 \fi\fi
\def\TexcalcShow{\global\tracingoutput1 \global\showboxdepth\maxdimen\global\showboxbreadth\maxdimen}
\TexcalcShow\ifdefined\AddToHook\AddToHook{shipout/before}{\TexcalcShow}\fi
";

/// Loads calc early, and gives it `\addtocounter` back if amstext takes that.
const ADD_CALC: &str = r"\RequirePackage{calc}\let\TexcalcAdd\addtocounter
\ifdefined\AddToHook\AddToHook{package/amstext/after}{\def\addtocounter#1#2{\csname iffirstchoice@\endcsname\TexcalcAdd{#1}{#2}\fi}}\fi
";

/// The engine that a document names, or that its packages need.
pub(super) fn engine_of(tree: &DocumentFiles) -> Result<Engine, String> {
    let main = &tree.files[0];
    if let Some(program) = main.magic_comment("program") {
        let unknown = |_| {
            format!("{} asks for the program `{program}`, which is not run; choose one with --engine", main.source.name)
        };
        return Engine::from_str(program.trim_end_matches("mk"), true).map_err(unknown);
    }
    let loads = |name: &&str| tree.files.iter().flat_map(|file| file.includes()).any(|include| include.name == *name);
    // A document that asks which engine runs it, as pandoc's do, works with any.
    let adapts = ["iftex", "ifxetex", "ifluatex"].iter().any(loads) && ["fontenc", "inputenc"].iter().any(loads);
    let needed = engines().find(|(package, _)| !adapts && loads(package));
    needed.map_or(Ok(Engine::Pdflatex), |(_, engine)| Engine::from_str(engine, false))
}

#[derive(Debug, Default)]
pub(super) struct Pages {
    pub digests: Vec<u64>,
    pub error: Option<String>,
    pub loaded_calc: bool,
}

pub(super) struct Typesetter {
    pub main: PathBuf,
    pub engine: Engine,
    pub limit: Duration,
    /// The time that every run is told, so that `\today` agrees.
    pub now: SystemTime,
    pub add_calc: bool,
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

    /// Typesets the document with `texts` in place of their files; of two for one file, the later counts.
    pub fn run(&self, texts: &[(PathBuf, Vec<u8>)]) -> Result<Pages, String> {
        let folder = self.main.parent().unwrap_or(&self.main);
        // The job's name finds the bibliography, so it is kept if it is harmless.
        let harmless = |stem: &&str| {
            stem.starts_with(|first: char| first.is_ascii_alphanumeric())
                && stem.chars().all(|character| character.is_ascii_alphanumeric() || "-_.+".contains(character))
        };
        let job = self.main.file_stem().and_then(|stem| stem.to_str()).filter(harmless).unwrap_or(MAIN);
        let scratch =
            self.prepare(folder, job, texts).map_err(|error| format!("cannot make a scratch copy: {error}"))?;
        // The second run reads the contents and references that the first wrote.
        let first = self.once(&scratch.path(folder), job)?;
        if first.error.is_some() { Ok(first) } else { self.once(&scratch.path(folder), job) }
    }

    fn prepare(&self, folder: &Path, job: &str, texts: &[(PathBuf, Vec<u8>)]) -> io::Result<Scratch> {
        let scratch = Scratch::new(folder)?;
        for (path, text) in texts {
            scratch.write(path, text)?;
            if *path == self.main {
                scratch.write(&folder.join(format!("{MAIN}.tex")), text)?;
            }
        }
        ["pdf", "log", "aux"]
            .iter()
            .try_for_each(|extension| scratch.remove(&folder.join(format!("{job}.{extension}"))))?;
        scratch.write(
            &folder.join(DRIVER),
            format!("{PROBE}{}\\input{{{MAIN}.tex}}\n", if self.add_calc { ADD_CALC } else { "" }).as_bytes(),
        )?;
        Ok(scratch)
    }

    fn once(&self, folder: &Path, job: &str) -> Result<Pages, String> {
        let program = self.program();
        let epoch = self.now.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs().to_string();
        let mut child = Command::new(program)
            .args(["-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "-no-file-line-error"])
            .args(match self.engine {
                Engine::Xelatex => Some("-no-pdf"),
                Engine::Latex => None,
                _ => Some("-draftmode"),
            })
            .args([&format!("-jobname={job}"), DRIVER])
            .envs([
                ("max_print_line", "100000"),
                ("openout_any", "p"),
                ("shell_escape", "f"),
                ("FORCE_SOURCE_DATE", "1"),
                ("SOURCE_DATE_EPOCH", &epoch),
            ])
            .env_remove("TEXMFOUTPUT")
            .env_remove("TEXMF_OUTPUT_DIRECTORY")
            .current_dir(folder)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .map_err(|error| format!("--verify needs TeX, and cannot run {program}: {error}"))?;
        let Some(status) =
            child.wait_timeout(self.limit).map_err(|error| format!("cannot wait for {program}: {error}"))?
        else {
            let _ = child.kill().and_then(|()| child.wait());
            return Ok(Pages {
                error: Some(format!("it runs into the time limit of {} s (see --timeout)", self.limit.as_secs())),
                loaded_calc: true,
                ..Pages::default()
            });
        };
        let (mut pages, first_error) = read_log(&folder.join(format!("{job}.log")))
            .map_err(|error| format!("{program} left no log to read: {error}"))?;
        if !status.success() {
            pages.error = Some(first_error.unwrap_or_else(|| format!("{program} ended with {status}")));
        } else if pages.digests.is_empty() {
            pages.error = Some("it has no pages".into());
        }
        Ok(pages)
    }
}

/// The pages in a log, and its first error message.
fn read_log(path: &Path) -> io::Result<(Pages, Option<String>)> {
    let (mut pages, mut error, mut page) = (Pages::default(), None, None::<DefaultHasher>);
    for line in BufReader::new(std::fs::File::open(path)?).split(b'\n') {
        let line = line?;
        let node = &line[line.iter().take_while(|byte| b".|".contains(byte)).count()..];
        match &mut page {
            Some(hasher) if line.trim_ascii().is_empty() => {
                pages.digests.push(hasher.finish());
                page = None;
            }
            // These hold source text, which is meant to differ. What it typesets shows in the second run.
            Some(_) if node.starts_with(b"\\write") || node.starts_with(b"\\mark") => {}
            Some(hasher) => hasher.write(&line),
            None if line.starts_with(b"Completed box being shipped out") => page = Some(DefaultHasher::new()),
            None if line.starts_with(b"! ") => error = error.or_else(|| Some(readable(line[2..].trim_ascii()))),
            None => pages.loaded_calc |= line.starts_with(b"Package: calc "),
        }
    }
    Ok((pages, error))
}
