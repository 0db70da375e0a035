//! `tandem check`

use std::path::PathBuf;

use clap::Args;

use super::input::Input;
use super::world::Grants;
use crate::output::report;
use crate::{Engine, Error, Program, check};

/// Run a program on the JIT and on DLX, and compare their external calls
#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    input: Input,
    /// Run this image on the DLX side, in place of one built from the inputs
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// Give the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    grants: Grants,
}

impl Check {
    pub fn execute(mut self) -> Result<u8, Error> {
        let image = self.image.as_ref().map(Program::from_image).transpose()?;
        if let Some(image) = &image {
            self.input.machine.get_or_insert(image.image()?.machine);
        }
        let program = self.input.compile()?;
        let follower = (image.as_ref().unwrap_or(&program), Engine::Dlx);
        let verdict = check::check((&program, Engine::Jit), follower, &self.grants.sandbox())?;
        report(if self.json { verdict.to_json().to_string() } else { verdict.to_string() });
        Ok(verdict.exit_status())
    }
}
