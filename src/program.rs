//! A compiled program, and what can be done with it.

use std::path::Path;

use tandem_dlx::elf;
use tandem_driver::check::Check;
use tandem_driver::{Execution, output, record, replay};
use tandem_runtime::{Reply, Request, StopFlag, World};

use crate::{Answer, Call, Engine, Error, Outcome, Sandbox, Verdict};

/// A linked C program, or a DLX image. It can run any number of times, on several threads at once.
#[derive(Default)]
pub struct Program(pub(crate) tandem_driver::Program);

impl Program {
    /// Runs the program to its end. Whatever it does, the host is unharmed and the answer is an outcome.
    pub fn run(&self, engine: Engine, sandbox: &Sandbox) -> Result<Outcome, Error> {
        self.run_with(engine, sandbox, |_| None)
    }

    /// Runs the program with a closure as its world. The sandbox answers the calls for which that gives `None`.
    ///
    /// ```
    /// use tandem::{Answer, Compiler, Engine, Outcome, Sandbox};
    ///
    /// let source = "int sensor(int channel); int main(void) { return sensor(2) + sensor(3); }";
    /// let program = Compiler::new().source("a.c", source).external("sensor").compile()?;
    /// let outcome = program.run_with(Engine::Dlx, &Sandbox::new(), |call| {
    ///     (call.name() == "sensor").then(|| Answer::int(10 * call.int(0).unwrap()))
    /// })?;
    /// assert_eq!(outcome, Outcome::Exit(50));
    /// # Ok::<(), tandem::Error>(())
    /// ```
    pub fn run_with(
        &self,
        engine: Engine,
        sandbox: &Sandbox,
        mut world: impl FnMut(&Call<'_>) -> Option<Answer> + Send,
    ) -> Result<Outcome, Error> {
        let stop = StopFlag::default();
        let mut host = sandbox.0.open(&self.0, &stop)?;
        let mut world = |request: &Request<'_>, reply: &mut Reply| {
            let Some(answer) = world(&Call(request)) else { return host.answer(request, reply) };
            *reply = answer.for_request(request, self.0.integer_result(request.call));
            Ok(())
        };
        Ok(Execution::new(&self.0, engine, &sandbox.0, &stop).run(&mut world)?.outcome)
    }

    /// Runs the program, and writes its trace to a file as it goes.
    ///
    /// ```
    /// use tandem::{Capture, Compiler, Engine, Sandbox};
    ///
    /// let source = "#include <stdio.h>\nint main(void) { putchar(getchar() + 1); }";
    /// let program = Compiler::new().source("next.c", source).compile()?;
    /// let (trace, output) = (tempfile::NamedTempFile::new().unwrap(), Capture::default());
    /// program.record(Engine::Jit, &Sandbox::new().stdin("a").stdout(&output), trace.path())?;
    /// program.replay(Engine::Dlx, &Sandbox::new().stdout(&output), trace.path())?;
    /// assert_eq!(output.contents(), b"bb");
    /// # Ok::<(), tandem::Error>(())
    /// ```
    pub fn record(&self, engine: Engine, sandbox: &Sandbox, trace: impl AsRef<Path>) -> Result<Outcome, Error> {
        record::record(&self.0, engine, &sandbox.0, trace.as_ref())
    }

    /// Runs the program with a trace as its world. Of the sandbox, only the output streams and the limits count.
    ///
    /// Where the program departs from the trace, the outcome is [`Outcome::Refused`].
    pub fn replay(&self, engine: Engine, sandbox: &Sandbox, trace: impl AsRef<Path>) -> Result<Outcome, Error> {
        replay::replay(&self.0, engine, &sandbox.0, replay::open(trace.as_ref())?)
    }

    /// Runs the JIT and the DLX interpreter side by side and compares their events. Effects happen once.
    pub fn check(&self, sandbox: &Sandbox) -> Result<Verdict, Error> {
        Check::new(&self.0, &sandbox.0).run().map(Verdict)
    }

    /// Writes the program as an ELF image for its DLX machine.
    pub fn write_image(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let bytes = elf::write(self.0.image()?).map_err(|error| Error::file("write", path.as_ref(), error))?;
        output::write_file(path.as_ref(), &bytes, false)
    }

    /// Opens an image that [`Program::write_image`] or `tandem build` wrote.
    pub fn from_image(path: impl AsRef<Path>) -> Result<Self, Error> {
        tandem_driver::Program::from_image(path.as_ref()).map(Self)
    }

    /// The compiler's warnings, each with its source line.
    pub fn warnings(&self) -> &[String] {
        self.0.warnings.texts()
    }
}
