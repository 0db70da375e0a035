//! `tandem emit`

use clap::Args;
use tandem_driver::Error;
use tandem_driver::emit::{self, Stage, View};
use tandem_driver::output::print;

use super::input::Input;
use super::messages::show_warnings;

/// Print a program at one stage of its compilation
#[derive(Args)]
pub struct Emit {
    stage: Stage,
    #[command(flatten)]
    input: Input,
    /// For `ssa` and `rtl`: print each function as this pass leaves it
    ///
    /// Of a pass that runs several times, the last run counts. A function that the pass does not run on, such as one
    /// without loops for `hoist`, gets one line that says so. The default is the last pass for `ssa`, and `prune`, the
    /// last before registers are allocated, for `rtl`. A name that is no pass gets the list of them.
    #[arg(long, value_name = "PASS")]
    after: Option<String>,
    /// For `ssa` and `rtl`: also print the functions of the C library that the program uses
    #[arg(long)]
    with_library: bool,
}

impl Emit {
    pub fn execute(self) -> Result<u8, Error> {
        let view = View { after: self.after, with_library: self.with_library, without: None };
        let text = emit::text(self.input.options()?, self.stage, &view)?;
        show_warnings(text.warnings.texts());
        print(text.value)?;
        Ok(0)
    }
}
