//! The `texcalc` command.

fn main() -> std::process::ExitCode {
    texcalc::run_command_line()
}
