//! A run that writes its trace.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use tandem_runtime::trace::{Header, Writer};
use tandem_runtime::{Outcome, Reply, Request, Stop, StopFlag, World};

use crate::{Engine, Error, Execution, Program, Sandbox};

fn header(program: &Program, engine: Engine, sandbox: &Sandbox) -> Result<Header, Error> {
    let text = |text: &OsStr| text.to_string_lossy().into_owned();
    Ok(Header {
        program: program.hash(),
        engine: engine.to_string(),
        machine: program.core()?.machine.name().to_owned(),
        data_model: Some(program.data_model()?),
        arguments: [&program.name].into_iter().chain(&sandbox.host.arguments).map(|argument| text(argument)).collect(),
        environment: sandbox
            .host
            .environment
            .iter()
            .map(|(name, value)| format!("{}={}", text(name), text(value)))
            .collect(),
        externals: program.calls.user_externals(),
        volatile: program.traces_volatile(),
    })
}

/// Goes on with a trace unless writing it has failed. After a failure nothing more may be written.
fn attempt(trace: &Mutex<io::Result<Writer<File>>>, write: impl FnOnce(&mut Writer<File>) -> io::Result<()>) -> bool {
    let mut trace = trace.lock().unwrap_or_else(PoisonError::into_inner);
    if let Ok(Err(error)) = trace.as_mut().map(write) {
        *trace = Err(error);
    }
    trace.is_ok()
}

/// Runs a program, and writes its trace to the file at `path` as it goes.
pub fn record(program: &Program, engine: Engine, sandbox: &Sandbox, path: &Path) -> Result<Outcome, Error> {
    let stop = StopFlag::default();
    let mut host = sandbox.open(program, &stop)?;
    let execution = Execution::new(program, engine, sandbox, &stop);
    execution.prepare()?;
    let header = header(program, engine, sandbox)?;
    let unwritable = |error| Error::file("write the trace", path, error);
    let trace = Mutex::new(Ok(File::create(path).and_then(|file| Writer::new(file, &header)).map_err(unwritable)?));

    // A run that is killed loses only its last moments, however seldom it makes an event.
    let flush = || _ = attempt(&trace, Writer::flush);
    let execution = Execution { sites: true, tick: &flush, ..execution };
    let finished = execution.run(&mut |request: &Request<'_>, reply: &mut Reply| {
        host.answer(request, reply)?;
        if !request.is_of_record(reply) {
            return Ok(());
        }
        let written = attempt(&trace, |writer| writer.event(request, reply, |site| execution.site(site)));
        if written { Ok(()) } else { Err(Stop::Refused(String::new())) }
    })?;
    let writer = trace.into_inner().unwrap_or_else(PoisonError::into_inner);
    writer.and_then(|writer| writer.finish(&(&finished.outcome).into())).map_err(unwritable)?;
    Ok(finished.outcome)
}
