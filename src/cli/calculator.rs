//! `texcalc eval`.

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use serde_json::json;

use super::args::{EvalArgs, EvalFormat};
use super::file::{File, ReadError, current_folder, read_bounded};
use super::formats::harmless_json;
use super::options::{config_path, read_config, supply};
use super::project::Project;
use super::snippet::snippet;
use super::terminal::{self, Output, cannot_read, escape, name};
use super::{Failure, Status, prompt};
use crate::ValueType;
use crate::eval::{Answer, Calculator, Outcome, balance};
use crate::prove::Inline;
use crate::rewrite::{Finding, Settings, Severity};
use crate::syntax::{Encoding, Lines, Locator, readable};
use crate::tex::{Type, Unit, Value, in_unit};

/// A calculator, and where its results go.
pub(super) struct Desk<'a> {
    pub calculator: Calculator,
    args: &'a EvalArgs,
    out: &'a mut Output,
    status: Status,
}

pub(super) fn run(args: &EvalArgs, out: &mut Output) -> Result<Status, Failure> {
    let mut desk = Desk { calculator: calculator(args)?, args, out, status: Status::Done };
    let interactive = args.expressions.is_empty() && args.file.is_none();
    if interactive && io::stdin().is_terminal() {
        return prompt::run(&mut desk).map(|()| Status::Done);
    }
    if let Some(path) = args.file.as_deref().or(interactive.then_some(Path::new("-"))) {
        desk.script(&name(path), &script(path).map_err(|why| Failure::Message(cannot_read(path, why)))?)?;
    }
    desk.calculator.lenient = true;
    for expression in &args.expressions {
        if expression.trim().is_empty() {
            return Err(Failure::Message("the expression is empty".into()));
        }
        desk.statement("expression", 1, expression.trim_start().as_bytes())?;
    }
    Ok(desk.status)
}

/// The text of a script, which may come through a pipe.
fn script(path: &Path) -> Result<Vec<u8>, ReadError> {
    let reader: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin().lock()) } else { Box::new(std::fs::File::open(path)?) };
    Ok(Encoding::decode(&read_bounded(reader, 0)?)?.1.into_owned())
}

/// A calculator that knows the configuration, the document and the flags, each overriding the one before.
fn calculator(args: &EvalArgs) -> Result<Calculator, Failure> {
    let read = |path: &Path| {
        let file = path.canonicalize().map_err(ReadError::from).and_then(|path| File::read(&path));
        file.map_err(|why| Failure::Message(cannot_read(path, why)))
    };
    let file = args.document.as_deref().map(read).transpose()?;
    let config =
        read_config(config_path(&args.knowledge, file.as_ref().map_or(current_folder(), File::folder)).as_deref())?;
    let mut calculator = config.calculator();
    if let Some(file) = file {
        let mut settings = Settings { facts: config.facts.clone(), ..Settings::default() };
        settings.switches.inline = Inline::All;
        // The document's own lengths may be computed from a value that is supplied.
        let supplied = supply(&args.knowledge, &mut config.calculator()).unwrap_or_default();
        config.values.iter().cloned().chain(supplied).for_each(|binding| settings.supply(binding, true));
        let project = Project::default();
        let file = project.keep(file);
        let tree = if file.is_main() { None } else { project.membership(&file, &file.path).trees.into_iter().next() };
        calculator.adopt(&settings.analyze(&tree.unwrap_or_else(|| project.tree(&file, None)).document()));
    }
    supply(&args.knowledge, &mut calculator)?;
    calculator.ty = args.ty.map(ValueType::inner);
    Ok(calculator)
}

impl Desk<'_> {
    /// Runs `text` a statement at a time, so that an error costs only its own.
    fn script(&mut self, origin: &str, text: &[u8]) -> io::Result<()> {
        let lines = Lines::new(text);
        let (mut first, mut open) = (1, 0);
        for number in 1..=lines.number(text.len()) {
            let line = lines.span(number);
            open += balance(&text[line.clone()]);
            if open <= 0 || line.end == text.len() {
                self.statement(origin, first, &text[lines.span(first).start..line.end])?;
                (first, open) = (number + 1, 0);
            }
        }
        Ok(())
    }

    /// Runs `text`, which begins on `line` of `origin`.
    pub fn statement(&mut self, origin: &str, line: usize, text: &[u8]) -> io::Result<()> {
        let mut written = Ok(());
        let (args, out) = (self.args, &mut *self.out);
        let result = self.calculator.run(text, &mut |answer| {
            if written.is_ok() {
                written = print(args, text, &answer, out);
            }
        });
        written?;
        if let Err(finding) = result {
            self.status = Status::Found;
            self.complain(origin, line, text, &finding)?;
        }
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn complain(&mut self, origin: &str, first_line: usize, text: &[u8], finding: &Finding) -> io::Result<()> {
        let (line, column) = Locator::new(text, Encoding::Bytes).locate(finding.span.start);
        let line = line + first_line - 1;
        if self.args.format == EvalFormat::Json {
            let error = json!({
                "code": finding.code.entry().name,
                "message": finding.message,
                "hint": finding.hint,
                "line": line,
                "column": column,
            });
            writeln!(
                self.out,
                "{}",
                harmless_json(&json!({"expression": readable(text.trim_ascii()), "error": error}).to_string())
            )?;
        }
        self.flush()?;
        terminal::say(&snippet(origin, text, finding, Severity::Error, (line, column), true));
        Ok(())
    }
}

fn print(args: &EvalArgs, text: &[u8], answer: &Answer, out: &mut Output) -> io::Result<()> {
    let unit = args.unit.as_deref().and_then(Unit::named);
    let (value, shown) = match &answer.outcome {
        &Outcome::Value(value) => (
            Some(value),
            unit.filter(|&unit| unit != Unit::PT).map_or_else(|| value.to_string(), |unit| in_unit(value, unit)),
        ),
        Outcome::Residual(form) => (None, form.clone()),
    };
    if args.format == EvalFormat::Text {
        answer.steps().filter(|_| args.steps).try_for_each(|step| writeln!(out, "{step}"))?;
        return writeln!(out, "{}", escape(&shown));
    }
    let record = json!({
        "expression": readable(text.get(answer.span.clone()).unwrap_or_default()),
        "type": match answer.ty { Type::Integer => "integer", Type::Dimen => "dimen", Type::Glue => "glue" },
        "value": value.map(|_| &shown),
        "sp": value.filter(|value| matches!(value, Value::Length(_))).map(Value::number),
        "residual": value.is_none().then_some(&shown),
        "steps": args.steps.then(|| answer.steps().collect::<Vec<_>>()),
    });
    writeln!(out, "{}", harmless_json(&record.to_string()))
}
