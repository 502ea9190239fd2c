//! The language server, through its protocol and through Neovim.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_types::Url;
use serde_json::{Value, json};

use crate::common::{Folder, repository};

const ONE_PAGE: &str = "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n\
    3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 100]>>endobj\ntrailer<</Root 1 0 R>>\n%%EOF";
const ARTICLE: &str = "\\documentclass{article}\\usepackage{calc}\n\\begin{document}\n\\parbox{\\textwidth/3}{a}\n\\vspace{0}\n\\end{document}\n";

struct Editor {
    folder: Folder,
    server: Child,
    output: BufReader<ChildStdout>,
}

impl Editor {
    fn launch(files: &[(&str, &str)]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_texcalc"));
        let mut server = command.arg("server").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { folder: Folder::new(files), output: BufReader::new(server.stdout.take().unwrap()), server }
    }

    fn start(files: &[(&str, &str)], encoding: &str) -> Self {
        let mut editor = Self::launch(files);
        let workspace =
            json!({"workspaceEdit": {"documentChanges": true}, "didChangeWatchedFiles": {"dynamicRegistration": true}});
        let capabilities = json!({"general": {"positionEncodings": [encoding]}, "workspace": workspace});
        let answer = editor.ask("initialize", &json!({"capabilities": capabilities}));
        assert_eq!(answer["result"]["capabilities"]["positionEncoding"], encoding);
        editor
    }

    fn actions(&mut self, name: &str, lines: std::ops::Range<u32>) -> Vec<Value> {
        let range = json!({"start": {"line": lines.start, "character": 0}, "end": {"line": lines.end, "character": 0}});
        let params = json!({"textDocument": {"uri": self.uri(name)}, "range": range, "context": {"diagnostics": []}});
        serde_json::from_value(self.ask("textDocument/codeAction", &params)["result"].take()).unwrap()
    }

    fn send(&mut self, body: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn tell(&mut self, method: &str, params: &Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    fn ask(&mut self, method: &str, params: &Value) -> Value {
        self.send(&json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string());
        self.until(|message| message["id"] == 1)
    }

    fn until(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut header = String::new();
            (0..2).for_each(|_| assert!(self.output.read_line(&mut header).unwrap() > 0, "the server is gone"));
            let mut body = vec![0; header.trim().rsplit(' ').next().unwrap().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message = serde_json::from_slice(&body).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    fn uri(&self, name: &str) -> Value {
        json!(Url::from_file_path(self.folder.path(name)).unwrap())
    }

    fn open(&mut self, name: &str, text: &str) {
        let document = json!({"uri": self.uri(name), "languageId": "", "version": 1, "text": text});
        self.tell("textDocument/didOpen", &json!({"textDocument": document}));
    }

    fn diagnostics(&mut self, name: &str) -> Value {
        let uri = self.uri(name);
        self.until(|message| message["params"]["uri"] == uri)["params"]["diagnostics"].take()
    }

    fn hover(&mut self, name: &str, line: u32, character: u32) -> String {
        let params =
            json!({"textDocument": {"uri": self.uri(name)}, "position": {"line": line, "character": character}});
        self.ask("textDocument/hover", &params)["result"]["contents"]["value"].as_str().unwrap().into()
    }
}

#[test]
fn positions_are_right_in_both_encodings() {
    for (encoding, column) in [("utf-16", 12), ("utf-8", 15)] {
        let mut editor = Editor::start(&[], encoding);
        editor.open("глава 1.tex", "a\r\né😀 \\vspace{10}\r\n");
        let start = json!({"line": 1, "character": column});
        assert_eq!(editor.diagnostics("глава 1.tex")[0]["range"]["start"], start);
        let change = json!({"range": {"start": start, "end": {"line": 1, "character": column + 2}}, "text": "1pt"});
        let document = json!({"uri": editor.uri("глава 1.tex"), "version": 2});
        editor.tell("textDocument/didChange", &json!({"textDocument": document, "contentChanges": [change]}));
        assert_eq!(editor.diagnostics("глава 1.tex"), json!([]));
    }
}

#[test]
fn an_unsaved_preamble_bears_on_its_chapters() {
    let main =
        |preamble: &str| format!(r"\documentclass{{article}}{preamble}\begin{{document}}\input{{one}}\end{{document}}");
    let mut editor = Editor::start(&[("main.tex", &main("")), ("one.tex", "")], "utf-16");
    editor.open("one.tex", r"\setlength{\gap}{1pt}");
    assert_eq!(editor.diagnostics("one.tex")[0]["code"], "undeclared-length");
    editor.open("main.tex", &main(r"\newlength{\gap}"));
    assert_eq!(editor.diagnostics("one.tex"), json!([]));
}

#[test]
fn hover_shows_only_what_is_certain() {
    let mut editor = Editor::start(&[], "utf-16");
    editor.open("a.tex", ARTICLE);
    let third = editor.hover("a.tex", 2, 10);
    assert!(third.starts_with("115pt = 40.4") && third.contains("33.3% of the line"), "{third}");
    editor.open("a.tex", &ARTICLE.replace(r"\parbox", r"\begin{minipage}{1cm}\parbox"));
    assert!(editor.hover("a.tex", 2, 31).contains(r"depends on \textwidth"));
    editor.open("a.tex", &ARTICLE.replace(r"\parbox{\textwidth/3}", r"\hspace{11mm}"));
    assert!(editor.hover("a.tex", 2, 10).contains("= 11mm"));
    editor.open(
        "a.tex",
        &ARTICLE.replace(r"\parbox{\textwidth/3}", "\\newlength{\\gap}\\setlength{\\gap}{2pt}\n\\parbox{\\gap*2}"),
    );
    let twice = editor.hover("a.tex", 3, 10);
    assert!(twice.starts_with("4pt") && twice.ends_with("a.tex:3"), "{twice}");
}

#[test]
fn a_length_that_may_be_one_of_two_has_no_value() {
    let mut editor = Editor::start(&[], "utf-16");
    for body in [
        r"\noindent\rule{\wide}{1pt}\ifdraft\def\wide{20cm}\else\def\wide{2cm}\fi",
        r"\def\bar#1{\hspace{#1}}\bar{20cm}\bar{2cm}",
    ] {
        editor.open("a.tex", &format!("\\documentclass{{article}}\\begin{{document}}\n{body}"));
        assert_eq!(editor.diagnostics("a.tex"), json!([]));
        let place = json!({"textDocument": {"uri": editor.uri("a.tex")}, "position": {"line": 1, "character": 19}});
        assert!(!editor.ask("textDocument/hover", &place).to_string().contains("569"), "{body}");
    }
}

#[test]
fn hover_gives_the_printed_size_of_a_picture() {
    let mut editor = Editor::start(&[("p.pdf", ONE_PAGE)], "utf-16");
    editor.open("a.tex", &ARTICLE.replace(r"\parbox{\textwidth/3}{a}", r"\includegraphics[width=4cm]{p}"));
    assert_eq!(editor.hover("a.tex", 2, 3), "the picture is printed 4.0cm wide and 2.0cm tall");
}

#[test]
fn hover_shows_the_value_that_tex_has_or_none() {
    let cases = repository().join("tests/documents/values");
    let index = std::fs::read_to_string(cases.join("index.tsv")).unwrap();
    for row in index.lines().filter(|row| !row.starts_with('#')).map(|row| row.split('\t').collect::<Vec<_>>()) {
        let text = std::fs::read_to_string(cases.join(row[0]).join("main.tex")).unwrap();
        let shown = if row[1] == "eval" {
            Folder::new(&[("main.tex", &text)]).run(&["eval", "--in", "main.tex", row[3]]).stdout
        } else {
            let line = row[2].parse::<u32>().unwrap() - 1;
            let column = text.lines().nth(line as usize).unwrap().find(row[3]).unwrap();
            let mut editor = Editor::start(&[], "utf-16");
            editor.open("main.tex", &text);
            editor.hover("main.tex", line, column.try_into().unwrap())
        };
        let has_value = shown.starts_with(|first: char| first.is_ascii_digit());
        let points = |text: &str| text.split("pt").next().unwrap().parse::<f64>().ok();
        let is_right = || points(&shown).is_some_and(|value| (value - points(row[4]).unwrap()).abs() < 0.001);
        assert!(!has_value || is_right(), "{}: {shown}", row[0]);
    }
}

#[test]
fn actions_name_the_version_that_they_are_for() {
    let mut editor = Editor::start(&[], "utf-16");
    editor.open("a.tex", ARTICLE);
    let actions = editor.actions("a.tex", 2..4);
    let mut edits = actions.iter().filter_map(|action| action.get("edit"));
    assert!(edits.all(|edit| edit["documentChanges"][0]["textDocument"]["version"] == 1));
    for title in ["Fix: write “0pt”", "Skip this line", "Write without calc (exact)", "Write without calc (natural)"]
    {
        assert!(actions.iter().any(|action| action["title"] == title), "{title}");
    }
    assert!(actions.iter().any(|action| action["kind"] == "source.fixAll.texcalc"));
}

#[test]
fn a_number_alone_is_offered_units_and_skipping_is_never_first() {
    let mut editor = Editor::start(&[], "utf-16");
    editor.open("a.tex", "\\vspace{10}\n\n\\parbox{0.5}{a}\n\n\\setcounter{page}{1/0}\n");
    let mut titles =
        |line| editor.actions("a.tex", line..line + 1).into_iter().map(|mut action| action["title"].take());
    let explain = "What does this mean?";
    let units = ["Write “10pt”", "Write “10mm”", "Write “10cm”", "Write “10em”", explain, "Skip this line"];
    assert_eq!(titles(0).collect::<Vec<_>>(), units);
    assert_eq!(titles(2).next().unwrap(), r"Write “0.5\linewidth”");
    assert_eq!(titles(4).collect::<Vec<_>>(), [explain, "Skip this line"]);
    let command = editor.actions("a.tex", 4..5)[0]["command"].take();
    editor
        .send(&json!({"jsonrpc": "2.0", "id": 2, "method": "workspace/executeCommand", "params": command}).to_string());
    assert!(editor.until(|message| message["method"] == "window/showMessage").to_string().contains("zero"));
}

#[test]
fn a_closed_chapter_shows_its_error_until_the_cause_is_mended_on_disk() {
    let main = r"\documentclass{article}\input{setup}\begin{document}\input{one}\end{document}";
    let files = [("main.tex", main), ("setup.tex", ""), ("one.tex", "\u{feff}é\\setlength{\\gap}{1pt}")];
    let mut editor = Editor::start(&files, "utf-16");
    editor.tell("initialized", &json!({}));
    assert!(editor.until(|message| message["method"] == "client/registerCapability").to_string().contains("tex,"));
    editor.open("main.tex", main);
    let error = editor.diagnostics("one.tex")[0].take();
    assert_eq!((&error["code"], &error["range"]["start"]["character"]), (&json!("undeclared-length"), &json!(12)));
    assert!(!error["message"].to_string().contains('`'));
    editor.folder.write("setup.tex", r"\newlength{\gap}");
    editor.tell("workspace/didChangeWatchedFiles", &json!({"changes": [{"uri": editor.uri("setup.tex"), "type": 2}]}));
    assert_eq!(editor.diagnostics("one.tex"), json!([]));
}

#[test]
fn an_editor_gets_only_what_it_has_offered_to_take_and_nothing_before_it_has() {
    let mut editor = Editor::launch(&[]);
    editor.open("early.tex", r"\vspace{0}");
    editor.ask("initialize", &json!({"capabilities": {}}));
    assert_eq!(editor.actions("early.tex", 0..1), [] as [Value; 0]);
    editor.tell("initialized", &json!({}));
    editor.open("a.tex", r"\vspace{0}");
    assert_eq!(editor.until(|_| true)["method"], "textDocument/publishDiagnostics");
    let edit = editor.actions("a.tex", 0..1)[0]["edit"].take();
    assert_eq!(edit["changes"][editor.uri("a.tex").as_str().unwrap()][0]["newText"], "0pt");
    assert!(edit.get("documentChanges").is_none());
}

#[test]
fn saving_writes_a_right_file_whichever_kind_is_asked_for() {
    let text = |width: &str, space: &str| {
        ARTICLE
            .replace(r"\parbox{\textwidth/3}{a}", &format!(r"\parbox{{{width}}}{{a}}\hspace{{{space}}}"))
            .replace("{0}", "{1pt}")
    };
    let (wrong, mut editor) = (text("0.5textwidth", "2mm+1mm"), Editor::start(&[], "utf-16"));
    editor.open("a.tex", &wrong);
    for (kind, expected) in [
        ("source", text(r"0.5\textwidth", "2mm+1mm")),
        ("source.fixAll", text(r"0.5\textwidth", "2mm+1mm")),
        ("source.fixAll.texcalc", text(r"0.5\textwidth", "2mm+1mm")),
        ("source.rewrite", text("0.5textwidth", "8.5358pt")),
        ("source.rewrite.exact.texcalc", text("0.5textwidth", "8.5358pt")),
        ("source.rewrite.texcalc", text("0.5textwidth", "3mm")),
    ] {
        let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": 5, "character": 0}});
        let context = json!({"diagnostics": [], "only": [kind], "triggerKind": 2});
        let params = json!({"textDocument": {"uri": editor.uri("a.tex")}, "range": range, "context": context});
        let mut lines: Vec<String> = wrong.split_inclusive('\n').map(Into::into).collect();
        for action in editor.ask("textDocument/codeAction", &params)["result"].as_array().unwrap() {
            for edit in action["edit"]["documentChanges"][0]["edits"].as_array().unwrap().iter().rev() {
                let at = |end: &str, part: &str| usize::try_from(edit["range"][end][part].as_u64().unwrap()).unwrap();
                let columns = at("start", "character")..at("end", "character");
                lines[at("start", "line")].replace_range(columns, edit["newText"].as_str().unwrap());
            }
        }
        assert_eq!(lines.concat(), expected, "{kind}");
    }
}

#[test]
fn bad_input_costs_one_answer() {
    let mut editor = Editor::start(&[("texcalc.toml", "target = ")], "utf-16");
    editor.send("{not json");
    editor.until(|message| message["error"]["code"] == -32700);
    assert_eq!(editor.ask("no/such", &json!({}))["error"]["code"], -32601);
    assert_eq!(editor.ask("textDocument/hover", &json!({}))["error"]["code"], -32602);
    editor.open("a.tex", r"\input{gone}\vspace{10}\hspace{\dimexpr(");
    assert!(editor.until(|message| message["method"] == "window/showMessage").to_string().contains("texcalc.toml"));
    assert_eq!(editor.diagnostics("a.tex")[0]["code"], "missing-unit");
    editor.ask("shutdown", &Value::Null);
    editor.tell("exit", &Value::Null);
    assert!(editor.server.wait().unwrap().success());
    assert_eq!(editor.folder.contents().len(), 1);
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_sees_a_mistake_fixes_it_and_reads_a_value() {
    let folder = Folder::new(&[("my paper.tex", ARTICLE)]);
    let mut neovim = Command::new("nvim");
    neovim
        .args(["--headless", "--clean", "-n"])
        .arg(folder.path("my paper.tex"))
        .arg("-S")
        .arg(repository().join("tests/offline/neovim.lua"));
    let output = neovim.env("TEXCALC", env!("CARGO_BIN_EXE_texcalc")).stdin(Stdio::null()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(said.contains("has no unit") && said.contains("115pt"), "{output:?}");
    assert_eq!(folder.read("my paper.tex"), ARTICLE.replace("{0}", "{0pt}"));
}
