//! The `packbay` command.

fn main() -> std::process::ExitCode {
    packbay::cli::main()
}
