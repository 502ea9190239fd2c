//! The documentation that the binary prints: diagnostics and the man page.

use std::io::{self, Write};

use clap::CommandFactory;

use super::Failure;
use super::args::{Cli, ExplainArgs};
use super::terminal::Output;
use crate::finding::Code;
use crate::project::{code_named, codes};

pub(super) fn run(args: &ExplainArgs, out: &mut Output) -> Result<(), Failure> {
    match &args.code {
        Some(name) => page(code_named(name)?, "", out)?,
        None if args.all => {
            writeln!(
                out,
                "# Diagnostics\n\n`texcalc explain --all` prints this page, and `texcalc explain CODE` one entry of it."
            )?;
            writeln!(
                out,
                "An error makes `check` exit with 1. A note says what `rewrite` does with an expression, or why it keeps it."
            )?;
            codes().try_for_each(|code| page(code, "\n## ", out))?;
        }
        None => codes()
            .try_for_each(|code| writeln!(out, "{:22}{:9}{}", code.name, code.severity.to_string(), code.summary))?,
    }
    Ok(())
}

fn page(code: Code, heading: &str, out: &mut Output) -> io::Result<()> {
    let flags = if code.flags.is_empty() { String::new() } else { format!(", with `{}`", code.flags) };
    writeln!(
        out,
        "{heading}{}\n\n{}: {}\n\n{}\n\nExample{flags}:\n\n    {}",
        code.name, code.severity, code.summary, code.explanation, code.example
    )
}

/// One page for the command and all its subcommands.
pub(super) fn man_page(out: &mut Output) -> io::Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_extra_section(out)?;
    for subcommand in command.get_subcommands() {
        let (page, mut text) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
        let sections = String::from_utf8_lossy(&text).replace(".SH ", ".SS ");
        write!(out, ".SH \"TEXCALC {}\"\n{sections}", subcommand.get_name().to_uppercase())?;
    }
    Ok(())
}
