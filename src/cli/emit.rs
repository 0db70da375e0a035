//! `tandem emit`

use clap::Args;
use tandem_driver::Error;
use tandem_driver::emit::{self, Stage};
use tandem_driver::output::print;

use super::input::Input;
use super::messages::show_warnings;

/// Print a program at one stage of its compilation
#[derive(Args)]
pub struct Emit {
    stage: Stage,
    #[command(flatten)]
    input: Input,
}

impl Emit {
    pub fn execute(self) -> Result<u8, Error> {
        let text = emit::text(self.input.options()?, self.stage)?;
        show_warnings(&text.warnings);
        print(text.value)?;
        Ok(0)
    }
}
