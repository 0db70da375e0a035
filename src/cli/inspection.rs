//! The options of the interpreters over block memory.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use tandem_driver::{CompileOptions, Error, Program, Sandbox};
use tandem_frontend::{ByteOrder, DataModel};
use tandem_semantics::{Kind, Kinds};

use super::input::{Input, compile};

#[derive(Clone, Copy, ValueEnum)]
enum Model {
    /// `int`, `long` and pointers have 32 bits
    Ilp32,
    /// `long` and pointers have 64 bits, as on Linux
    Lp64,
    /// Pointers have 64 bits and `long` 32, as on Windows
    Llp64,
}

#[derive(Args)]
#[command(next_help_heading = "Options of the strict and Clight engines")]
pub struct Inspection {
    /// Let a kind of undefined behaviour pass
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kind_parser())]
    allow: Vec<Kind>,
    /// The widths of `long` and of pointers [default: ilp32]
    #[arg(long, value_name = "MODEL")]
    data_model: Option<Model>,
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
        !self.allow.is_empty() || self.data_model.is_some() || self.big_endian
    }

    /// Compiles the inputs for the chosen target, and shows the warnings.
    pub fn compile(&self, input: &Input) -> Result<Program, Error> {
        let mut options = CompileOptions { cache: None, ..input.options()? };
        let target = &mut options.frontend.target;
        target.byte_order = if self.big_endian { ByteOrder::Big } else { ByteOrder::Little };
        target.data_model = match self.data_model {
            None | Some(Model::Ilp32) => DataModel::Ilp32,
            Some(Model::Lp64) => DataModel::Lp64,
            Some(Model::Llp64) => DataModel::Llp64,
        };
        input.minding_arguments(compile(options))
    }

    pub fn apply(&self, sandbox: Sandbox) -> Sandbox {
        Sandbox { allowed: Kinds::of(&self.allow), ..sandbox }
    }
}
