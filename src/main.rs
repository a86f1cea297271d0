//! The `whitted` command.

fn main() -> std::process::ExitCode {
    whitted::cli::main()
}
