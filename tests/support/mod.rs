//! Runs the `tandem` command in a folder of its own.

// Each test file uses a part of this.
#![allow(dead_code)]

pub mod c_tests;
pub mod workloads;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

pub const TANDEM: &str = env!("CARGO_BIN_EXE_tandem");

/// A program with the usual headers. Text without a `main` is the body of one.
pub fn c_program(text: &str) -> String {
    let headers = "limits setjmp stdarg stdint stdio stdlib string unistd".split(' ');
    let includes: String = headers.map(|name| format!("#include <{name}.h>\n")).collect();
    if text.contains("main(") { includes + text } else { format!("{includes}int main(void) {{\n{text}\n}}") }
}

pub struct Folder {
    work: TempDir,
    pub cache: TempDir,
}

#[derive(Debug)]
pub struct Finished {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Finished {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "stdout: {}\nstderr: {}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert_eq!(self.stdout, text, "stderr: {}", self.stderr);
        self
    }

    /// Standard error holds each of these.
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        parts.iter().for_each(|part| assert!(self.stderr.contains(part), "no `{part}` in:\n{}", self.stderr));
        self
    }
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self { work: TempDir::new().unwrap(), cache: TempDir::new().unwrap() };
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.work.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.work.path()).env("TANDEM_CACHE_DIR", self.cache.path()).env("TANDEM", TANDEM);
        command
    }

    /// The arguments are the words of `line`.
    pub fn tandem(&self, line: &str) -> Finished {
        self.command(TANDEM).args(line.split_whitespace()).output().unwrap().into()
    }

    /// Writes an archive of these files in the common format, which needs no index of symbols.
    pub fn archive(&self, name: &str, members: &[&str]) {
        let mut bytes = b"!<arch>\n".to_vec();
        for member in members {
            let contents = self.read(member);
            let header =
                format!("{:16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", format!("{member}/"), 0, 0, 0, 644, contents.len());
            bytes.extend(header.bytes().chain(contents));
            bytes.resize(bytes.len().next_multiple_of(2), b'\n');
        }
        self.write(name, bytes);
    }

    /// In the script, `$TANDEM` is the command.
    pub fn shell(&self, script: &str) -> Finished {
        self.command("sh").args(["-ec", script]).output().unwrap().into()
    }
}
