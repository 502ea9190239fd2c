//! `texcalc eval`.

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use serde_json::json;

use super::args::{EvalArgs, EvalFormat};
use super::terminal::{self, Output, cannot_read};
use super::{Failure, Status, prompt};
use crate::ValueType;
use crate::disk::{Disk, current_folder, read_bounded};
use crate::eval::{Answer, Calculator, Outcome, balance};
use crate::finding::{Finding, Severity};
use crate::project::{Workspace, path_text, supply_assignments};
use crate::prove::Inline;
use crate::report::{escape, harmless_json, snippet};
use crate::rewrite::Settings;
use crate::syntax::{Encoding, Lines, Locator, readable};
use crate::tex::{Type, Unit, Value, in_unit};

/// A calculator, and where its results go.
struct Console<'a> {
    calculator: Calculator,
    args: &'a EvalArgs,
    out: &'a mut Output,
    status: Status,
}

pub(super) fn run(args: &EvalArgs, out: &mut Output) -> Result<Status, Failure> {
    let mut console = Console { calculator: calculator(args)?, args, out, status: Status::Done };
    let interactive = args.expressions.is_empty() && args.file.is_none();
    if interactive && io::stdin().is_terminal() {
        return prompt::run(&mut console).map(|()| Status::Done);
    }
    if let Some(path) = args.file.as_deref().or(interactive.then_some(Path::new("-"))) {
        console.script(&path_text(path), &script(path).map_err(|why| Failure::Message(cannot_read(path, why)))?)?;
    }
    console.calculator.lenient = true;
    for expression in &args.expressions {
        if expression.trim().is_empty() {
            return Err(Failure::Message("the expression is empty".into()));
        }
        console.statement("expression", 1, expression.trim_start().as_bytes())?;
    }
    Ok(console.status)
}

/// The text of a script, which may come through a pipe.
fn script(path: &Path) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let reader: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin().lock()) } else { Box::new(std::fs::File::open(path)?) };
    Ok(Encoding::decode(&read_bounded(reader, 0)?)?.1.into_owned())
}

/// A calculator that knows the configuration, the document and the flags, each overriding the one before.
fn calculator(args: &EvalArgs) -> Result<Calculator, String> {
    let workspace = Workspace::new(&Disk);
    let read = |path: &Path| {
        let real = dunce::canonicalize(path).map_err(|why| cannot_read(path, why))?;
        workspace.load(&real).map_err(|why| cannot_read(path, why))
    };
    let file = args.document.as_deref().map(read).transpose()?;
    let config =
        args.knowledge.config_choice().read(&Disk, file.as_ref().map_or(current_folder(), |file| file.folder()))?;
    let mut calculator = config.calculator();
    if let Some(file) = file {
        let mut settings = Settings { facts: config.facts.clone(), ..Settings::default() };
        settings.switches.inline = Inline::All;
        // The document's own lengths may be computed from a value that is supplied.
        let supplied = supply_assignments(&args.knowledge.set, &mut config.calculator()).unwrap_or_default();
        config.values.iter().cloned().chain(supplied).for_each(|binding| settings.supply(binding, true));
        let documents = workspace.documents_of(&file);
        let own = documents.iter().find(|document| document.root().path == file.path);
        own.or(documents.first()).inspect(|files| calculator.adopt(&settings.analyze(&files.document)));
    }
    supply_assignments(&args.knowledge.set, &mut calculator)?;
    calculator.ty = args.ty.map(ValueType::inner);
    Ok(calculator)
}

impl prompt::Statements for Console<'_> {
    fn names(&self) -> Vec<String> {
        self.calculator.names().collect()
    }

    fn run(&mut self, statement: &str) -> io::Result<()> {
        self.statement("input", 1, statement.as_bytes())?;
        self.flush()
    }
}

impl Console<'_> {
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
    fn statement(&mut self, origin: &str, line: usize, text: &[u8]) -> io::Result<()> {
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

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn complain(&mut self, origin: &str, first_line: usize, text: &[u8], finding: &Finding) -> io::Result<()> {
        let (line, column) = Locator::new(text, Encoding::Bytes).locate(finding.span.start);
        let line = line + first_line - 1;
        if self.args.format == EvalFormat::Json {
            let error = json!({
                "code": finding.code.name,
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
