//! Which engine typesets a document.

use std::process::Command;
use std::sync::OnceLock;

use bstr::ByteSlice;
use clap::ValueEnum;

use crate::facts::engines;
use crate::project::{DocumentFiles, Engine};

/// Programs that a magic comment may name, and that choose an engine themselves.
const BUILD_TOOLS: [&str; 5] = ["latexmk", "arara", "make", "rubber", "llmk"];

pub(super) fn program(engine: Engine) -> &'static str {
    match engine {
        Engine::Pdflatex => "pdflatex",
        Engine::Lualatex => "lualatex",
        Engine::Xelatex => "xelatex",
        Engine::Latex => "latex",
    }
}

/// Whether the installed TeX is MiKTeX, as the first engine that is run says.
pub(super) fn is_miktex(engine: Engine) -> bool {
    static IS_MIKTEX: OnceLock<bool> = OnceLock::new();
    let version = || Command::new(program(engine)).arg("--version").output();
    *IS_MIKTEX.get_or_init(|| version().is_ok_and(|said| said.stdout.contains_str("MiKTeX")))
}

/// The engine that a document names in a comment.
pub(super) fn named_engine(document: &DocumentFiles) -> Result<Option<Engine>, String> {
    let main = document.root();
    let named = main.magic_comment("program").map(|program| program.to_lowercase());
    let Some(program) = named.filter(|program| !BUILD_TOOLS.contains(&&**program)) else { return Ok(None) };
    let unknown = |_| {
        format!("{} asks for the program `{program}`, which is not run; choose one with --engine", main.source.name)
    };
    Engine::from_str(program.trim_end_matches("mk"), true).map(Some).map_err(unknown)
}

/// The engine that the packages of a document need.
pub(super) fn likely_engine(document: &DocumentFiles) -> Result<Engine, String> {
    let loads =
        |name: &&str| document.files.iter().flat_map(|file| file.includes()).any(|include| include.name == *name);
    // A document that asks which engine runs it, as pandoc's do, works with any.
    let adapts = ["iftex", "ifxetex", "ifluatex"].iter().any(loads) && ["fontenc", "inputenc"].iter().any(loads);
    let needed = engines().find(|(package, _)| !adapts && loads(package));
    needed.map_or(Ok(Engine::Pdflatex), |(_, engine)| Engine::from_str(engine, false))
}
