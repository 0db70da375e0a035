//! `tandem build`

use std::path::PathBuf;

use clap::Args;

use super::input::Input;
use crate::Error;

/// Write a program as an image for a DLX machine
#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    input: Input,
    /// Where to write the image
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Build {
    pub fn execute(self) -> Result<u8, Error> {
        self.input.refuse_to_overwrite(&self.output)?;
        self.input.compile()?.write_image(&self.output)?;
        Ok(0)
    }
}
