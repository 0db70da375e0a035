//! The options of the interpreters over block memory.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use tandem_driver::{CompileOptions, Error, Program, Sandbox};
use tandem_frontend::ByteOrder;
use tandem_semantics::{Kind, Kinds};

use super::input::{Input, compile};

#[derive(Args)]
#[command(next_help_heading = "Options of the strict and Clight engines")]
pub struct Inspection {
    /// Let a kind of undefined behaviour pass
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kind_parser())]
    allow: Vec<Kind>,
    /// Put the most significant byte of a scalar first
    #[arg(long)]
    big_endian: bool,
}

fn kind_parser() -> impl TypedValueParser<Value = Kind> {
    let named = |name: String| Kind::ALL.iter().copied().find(|kind| kind.name() == name).ok_or("no such kind");
    PossibleValuesParser::new(Kind::ALL.iter().map(|kind| kind.name())).try_map(named)
}

impl Inspection {
    pub fn is_wanted(&self) -> bool {
        !self.allow.is_empty() || self.big_endian
    }

    /// Compiles the inputs for the chosen target, and shows the warnings.
    pub fn compile(&self, input: &Input) -> Result<Program, Error> {
        let mut options = CompileOptions { cache: None, ..input.options()? };
        options.frontend.target.byte_order = if self.big_endian { ByteOrder::Big } else { ByteOrder::Little };
        input.minding_arguments(compile(options))
    }

    pub fn apply(&self, sandbox: Sandbox) -> Sandbox {
        Sandbox { allowed: Kinds::of(&self.allow), ..sandbox }
    }
}
