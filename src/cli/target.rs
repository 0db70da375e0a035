//! The options that describe the DLX core, its memory and the data model.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use tandem_dlx::image::Image;
use tandem_dlx::{Core, Machine};
use tandem_driver::CompileOptions;
use tandem_driver::text::parse_number;
use tandem_frontend::DataModel;
use tandem_midend::address_map::{MemoryOptions, PAGE};

/// The addresses above this stay unmapped, so that a small negative pointer faults.
const MAX_MEMORY: u64 = 0xFFF0_0000;

const MODELS: [(DataModel, &str, &str); 3] = [
    (DataModel::Ilp32, "ilp32", "Both have 32 bits, as on DLX. The same as -m32"),
    (DataModel::Lp64, "lp64", "Both have 64 bits, as on x86-64 Linux. The same as -m64"),
    (DataModel::Llp64, "llp64", "Pointers have 64 bits and `long` 32, as on Windows. Only for strict and clight"),
];

#[derive(Args, Clone, Copy)]
pub struct Target {
    /// The widths of `long` and of pointers [default: ilp32]
    #[arg(long, value_name = "MODEL", value_parser = model_parser(), overrides_with = "data_model")]
    pub data_model: Option<DataModel>,
    /// The DLX machine, whose byte order every engine follows [default: vamp]
    #[arg(long, value_parser = machine_parser())]
    pub machine: Option<Machine>,
    /// Use no floating-point instructions
    #[arg(long)]
    soft_float: bool,
    /// Use no instructions that multiply or divide integers
    #[arg(long)]
    soft_multiply: bool,
    /// Make code for a core whose jumps take effect at once
    #[arg(long)]
    no_delay_slot: bool,
    /// Leave out the C library, and every trap but the last
    #[arg(long)]
    freestanding: bool,
    /// The address of the data, above the code [default: 16M, or half of the memory]
    #[arg(long, value_name = "BYTES", value_parser = size)]
    data_base: Option<u32>,
    /// The size of each of the two stacks [default: 64M, or an eighth of the memory]
    #[arg(long, value_name = "BYTES", value_parser = size)]
    stack_size: Option<u32>,
    /// The size of the whole memory [default: 3840M]
    #[arg(long, value_name = "BYTES", value_parser = size)]
    memory_size: Option<u32>,
}

fn model_parser() -> impl TypedValueParser<Value = DataModel> {
    let named =
        |name: String| MODELS.into_iter().find(|model| model.1 == name).map(|model| model.0).unwrap_or_default();
    PossibleValuesParser::new(MODELS.map(|(_, name, help)| PossibleValue::new(name).help(help))).map(named)
}

fn machine_parser() -> impl TypedValueParser<Value = Machine> {
    let named = |name: String| Machine::ALL.into_iter().find(|machine| machine.name() == name).unwrap_or_default();
    PossibleValuesParser::new(Machine::ALL.map(Machine::name)).map(named)
}

fn size(text: &str) -> Result<u32, &'static str> {
    let unit = [(['K', 'k'], 10), (['M', 'm'], 20), (['G', 'g'], 30)]
        .into_iter()
        .find_map(|(unit, shift)| Some((text.strip_suffix(unit)?, shift)));
    let (digits, shift) = unit.unwrap_or((text, 0));
    let bytes = u64::from(parse_number(digits).ok_or("give a number such as 65536, 0x10000 or 64K")?) << shift;
    let is_valid = (1..=MAX_MEMORY).contains(&bytes) && bytes.is_multiple_of(PAGE.into());
    is_valid.then_some(bytes as u32).ok_or("give a multiple of 4K, from 4K to 4095M")
}

impl Target {
    pub fn options(&self) -> CompileOptions {
        let Self { soft_float, soft_multiply, no_delay_slot, freestanding, .. } = *self;
        let usual = MemoryOptions::default();
        let memory_size = self.memory_size.unwrap_or(usual.memory_size);
        let memory = MemoryOptions {
            memory_size,
            data_base: self.data_base.unwrap_or(usual.data_base.min(memory_size / 2)),
            stack_size: self.stack_size.unwrap_or(usual.stack_size.min(memory_size / 8)),
        };
        let core = Core { machine: self.machine.unwrap_or_default(), soft_float, soft_multiply, no_delay_slot };
        let mut options = CompileOptions { core, memory, freestanding, ..CompileOptions::default() };
        if let Some(model) = self.data_model {
            options.choose_model(model);
        }
        options
    }

    /// Takes from an image whatever the command line leaves open.
    pub fn follow(&mut self, Image { core, data_model, memory, .. }: &Image) {
        self.data_model.get_or_insert(*data_model);
        self.machine.get_or_insert(core.machine);
        self.soft_float |= core.soft_float;
        self.soft_multiply |= core.soft_multiply;
        self.no_delay_slot |= core.no_delay_slot;
        self.data_base.get_or_insert(memory.map.constants.start);
        self.stack_size.get_or_insert(memory.map.data_stack.len() as u32);
        self.memory_size.get_or_insert(memory.map.control_stack.end);
    }
}
