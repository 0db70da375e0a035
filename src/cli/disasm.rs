//! `tandem disasm`

use clap::Args;
use tandem_driver::Error;
use tandem_driver::output::print;

use super::input::Input;

/// List the instructions of an image or a program, with their addresses and words
#[derive(Args)]
pub struct Disasm {
    #[command(flatten)]
    input: Input,
    /// List only this function
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
}

impl Disasm {
    pub fn execute(self) -> Result<u8, Error> {
        let program = self.input.program()?;
        let image = program.image()?;
        let range = match &self.function {
            None => 0..4 * image.code.len() as u32,
            Some(name) => {
                let function = image.functions.iter().find(|function| function.name == *name);
                let function =
                    function.ok_or_else(|| Error::new(format_args!("the image has no function `{name}`")))?;
                function.address..function.address.saturating_add(function.size)
            }
        };
        print(image.disassembly(range).to_string()).map(|()| 0)
    }
}
