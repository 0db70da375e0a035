//! The programs in `benches/workloads`, with the sources of Lua, SQLite and zstd that cargo has fetched.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tandem::{Compiler, Sandbox};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads")
}

pub fn crate_folder(name: &str) -> PathBuf {
    static METADATA: LazyLock<serde_json::Value> = LazyLock::new(|| {
        let mut cargo = Command::new(env!("CARGO"));
        let output =
            cargo.args(["metadata", "--format-version=1"]).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
    });
    let package = METADATA["packages"].as_array().unwrap().iter().find(|package| package["name"] == name).unwrap();
    Path::new(package["manifest_path"].as_str().unwrap()).with_file_name("")
}

/// The C files of a folder, in order.
fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let mut sources: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    sources.retain(|path| path.extension().is_some_and(|ending| ending == "c"));
    sources.sort();
    sources
}

fn sqlite_with(host: &str, thread_safety: &str) -> Compiler {
    let sqlite = crate_folder("libsqlite3-sys").join("sqlite3");
    let compiler = Compiler::new().file(folder().join(host)).file(sqlite.join("sqlite3.c")).include_dir(sqlite);
    [thread_safety, "SQLITE_OMIT_LOAD_EXTENSION", "SQLITE_OMIT_WAL"].into_iter().fold(compiler, Compiler::define)
}

/// A kernel, `lua`, `sqlite`, `threads/sqlite` or `threads/zstd`.
pub fn compiler(name: &str) -> Compiler {
    match name {
        "lua" => {
            let lua = crate_folder("lua-src").join("lua-5.4.9");
            let host = Compiler::new().include_dir(&lua).file(folder().join("lua/host.c"));
            sources_in(&lua).into_iter().fold(host, Compiler::file)
        }
        "sqlite" => sqlite_with("sqlite/host.c", "SQLITE_THREADSAFE=0"),
        "threads/sqlite" => sqlite_with("threads/sqlite.c", "SQLITE_THREADSAFE=1"),
        "threads/zstd" => {
            let zstd = crate_folder("zstd-sys").join("zstd/lib");
            let host = Compiler::new().include_dir(&zstd).file(folder().join("threads/zstd.c"));
            let sources =
                ["common", "compress", "decompress"].into_iter().flat_map(|part| sources_in(&zstd.join(part)));
            sources.fold(host.define("ZSTD_MULTITHREAD"), Compiler::file)
        }
        kernel => Compiler::new().file(folder().join(format!("kernels/{kernel}.c"))),
    }
}

/// The workload's arguments for a run of this size.
pub fn sandbox(name: &str, size: u32) -> Sandbox {
    let script = (name == "lua").then(|| "lua/mix.lua".to_owned());
    Sandbox::new().working_dir(folder()).args(script.into_iter().chain([size.to_string()]))
}
