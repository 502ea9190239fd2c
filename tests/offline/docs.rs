//! The documentation against the binary and the source.

use std::fs;
use std::process::Command;

use crate::common::{Folder, repository, rewritten};

fn page(name: &str) -> String {
    fs::read_to_string(repository().join("docs").join(name)).unwrap()
}

/// The first block of code in `language`.
fn block(page: &str, language: &str) -> String {
    page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.into()
}

/// The code in the first two columns of each table row that has some in both.
fn pairs(page: &str) -> Vec<(&str, &str)> {
    page.lines()
        .filter_map(|line| line.strip_prefix("| `")?.split_once("` | `"))
        .filter_map(|(left, rest)| Some((left, rest.split_once("` |")?.0)))
        .collect()
}

#[test]
fn generated_pages_are_current() {
    assert_eq!(page("diagnostics.md"), Folder::new(&[]).run(&["explain", "--all"]).stdout);
    let hosts = Command::new("python3").arg(repository().join("scripts/host-page")).arg("--print").output().unwrap();
    assert_eq!(page("hosts.md"), String::from_utf8(hosts.stdout).unwrap());
}

#[test]
fn each_example_gives_its_diagnostic() {
    let page = page("diagnostics.md");
    for entry in page.split("\n## ").skip(1) {
        let (code, (introduction, example)) =
            (entry.lines().next().unwrap(), entry.split_once("\nExample").unwrap().1.split_once(":\n\n    ").unwrap());
        let flags: Vec<_> = introduction.split('`').nth(1).unwrap_or("").split_whitespace().collect();
        // These need TeX, and tests/tex has them or their like.
        if flags.contains(&"--verify") || flags.contains(&"--typeset") {
            continue;
        }
        // One example is about another file of the project.
        let folder =
            Folder::new(&[("a.tex", example), ("part.tex", if code == "unreached" { r"\hspace{1pt*2}" } else { "" })]);
        let said = folder.run(&[&["check"], &flags[..]].concat()).stdout + &folder.run(&["rewrite", "--check"]).stderr;
        assert!(said.contains(&format!("[{code}]")), "{code}: {said}");
        assert!(folder.run(&["explain", code]).stdout.contains(example));
    }
}

#[test]
fn the_table_of_forms_is_what_is_written() {
    let page = page("rewriting.md");
    for (heading, flags) in [("Forms", &[][..]), ("--natural", &["--natural"])] {
        let forms = pairs(page.split("\n## ").find(|section| section.starts_with(heading)).unwrap());
        assert!(forms.len() > 4);
        for (before, after) in forms {
            let host = if before.starts_with(r"\value") { r"\setcounter{page}" } else { r"\hspace" };
            assert_eq!(rewritten(&format!("{host}{{{before}}}"), flags).stdout, format!("{host}{{{after}}}"));
        }
    }
}

#[test]
fn the_calculator_prints_what_its_page_shows() {
    let page = page("calculator.md");
    for example in block(&page, "console").split("$ texcalc ").skip(1) {
        let (command, output) = example.split_once('\n').unwrap();
        assert_eq!(
            Folder::new(&[]).run(&command.split(' ').map(|word| word.trim_matches('\'')).collect::<Vec<_>>()).stdout,
            output
        );
    }
    assert_eq!(Folder::new(&[]).pipe(&["eval"], &block(&page, "tex")).stdout, block(&page, "text"));
}

#[test]
fn the_example_configuration_is_valid() {
    let run = Folder::new(&[("texcalc.toml", &block(&page("configuration.md"), "toml"))]).run(&["check"]);
    assert_eq!(run.status, 0, "{}", run.stderr);
}

#[test]
fn every_flag_is_in_the_manual_the_man_page_and_the_completions() {
    let folder = Folder::new(&[]);
    let (man, completions) =
        (folder.run(&["man"]).stdout.replace(r"\-", "-"), folder.run(&["completions", "bash"]).stdout);
    for command in ["rewrite", "migrate", "check", "eval"] {
        let manual = if command == "eval" { "calculator.md" } else { "command-line.md" };
        let help = folder.run(&[command, "--help"]).stdout;
        assert!(help.contains("Examples:"));
        for flag in help
            .split_whitespace()
            .filter(|word| word.starts_with("--") && word.ends_with(char::is_alphabetic) && *word != "--help")
        {
            assert!([&page(manual), &man, &completions].iter().all(|text| text.contains(flag)), "{flag}");
        }
    }
}

#[test]
fn the_settings_of_the_example_configuration_are_the_defaults() {
    let example = block(&page("configuration.md"), "toml");
    let settings: toml::Table = example.split_once("\nexclude =").unwrap().0.parse().unwrap();
    assert!(!settings.contains_key("engine") && !settings.contains_key("tolerance"));
    let source = r"\usepackage{calc}\hspace{\linewidth/3+\unknown}\hspace{2mm+1mm}\hspace{\widthof{a}}\vspace{10}";
    let [with, without] =
        [&settings.to_string(), ""].map(|text| Folder::new(&[("texcalc.toml", text), ("a.tex", source)]));
    assert_eq!(with.run(&["check"]).stdout, without.run(&["check"]).stdout);
}

#[test]
fn the_readme_shows_real_output() {
    crate::common::hold_readme_to("check typo.tex");
    crate::common::hold_readme_to("rewrite --diff paper.tex");
}
