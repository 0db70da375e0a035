//! `tandem cc -m64` as one word.

#![forbid(unsafe_code)]

mod one_word;

fn main() -> std::process::ExitCode {
    one_word::become_cc(&["-m64"])
}
