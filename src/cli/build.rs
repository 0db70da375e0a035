//! `tandem build`

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use tandem_dlx::abi::trap;
use tandem_dlx::image::Image;
use tandem_dlx::{StackUse, elf};
use tandem_driver::Error;
use tandem_driver::files::has_ending;
use tandem_driver::output::write_file;
use tandem_driver::text::grouped;

use super::input::Input;
use super::messages::report;
use super::overwrite::{Output, Writes};

/// Write a program as an image for a DLX machine
#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    input: Input,
    /// Where to write the image
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// [default: elf]
    #[arg(long)]
    format: Option<Format>,
    /// Write the address and size of every region, function and global to this file
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Report the most that each of the two stacks can hold
    #[arg(long)]
    stack_report: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// With symbols and line tables; tandem runs it
    Elf,
    /// The bytes of memory from address 0
    Bin,
    /// One word a line, for $readmemh and VHDL
    Hex,
    /// Intel HEX
    Ihex,
    /// Assembly text that gives the same image
    Asm,
}

/// The endings that suggest a format other than the default, and its name.
const ENDINGS: [(&[&str], &str); 4] =
    [(&["hex", "mem"], "hex"), (&["ihex", "ihx"], "ihex"), (&["bin", "raw"], "bin"), (&["s", "S", "asm"], "asm")];

impl Build {
    fn warn_of_misleading_name(&self) {
        let suggested = ENDINGS.iter().find(|(endings, _)| has_ending(&self.output, endings));
        if let (None, Some((_, format))) = (self.format, suggested) {
            report(format_args!(
                "warning: `{}` is written as ELF, whatever its name\n  = help: add `--format {format}`, or `--format elf` \
                 if that is meant",
                self.output.display()
            ));
        }
    }

    pub fn execute(self) -> Result<u8, Error> {
        let format = self.format.unwrap_or(Format::Elf);
        let writes = if matches!(format, Format::Asm) { Writes::Assembly } else { Writes::Other };
        let outputs =
            [Some(Output { option: "-o", path: &self.output, writes }), Output::of("--map", &self.map, Writes::Other)];
        if self.map.as_ref() == Some(&self.output) && self.output.as_os_str() != "-" {
            return Err(Error::new("`-o` and `--map` name the same file"));
        }
        outputs.iter().flatten().try_for_each(|output| output.spare_sources(&self.input.inputs))?;
        let program = self.input.program()?;
        outputs.iter().flatten().try_for_each(|output| output.spare_headers(&program))?;

        let image = program.image()?;
        let stack_use = self.stack_report.then(|| program.stack_use()).transpose()?;
        let bytes = encode(image, format).map_err(|problem| Error::file("write", &self.output, problem))?;
        write_file(&self.output, &bytes, false)?;
        self.map.iter().try_for_each(|path| write_file(path, map(image).as_bytes(), false))?;
        self.warn_of_misleading_name();
        report(summary(image));
        stack_use.into_iter().for_each(|stack_use| report(stack_report(image, &stack_use)));
        Ok(0)
    }
}

fn encode(image: &Image, format: Format) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    Ok(match format {
        Format::Elf => elf::write(image)?,
        Format::Bin => image.binary()?,
        Format::Hex => image.hex()?.into(),
        Format::Ihex => image.intel_hex()?.into(),
        Format::Asm => image.assembly().to_string().into(),
    })
}

fn summary(image: &Image) -> String {
    let name = |number: i32| match image.externals.iter().find(|external| external.number as i32 == number) {
        Some(external) => format!("{number} ({})", external.name.trim_start_matches("__tandem_")),
        None if number == trap::DIVISION => format!("{number} (division by zero)"),
        None if number == trap::ILLEGAL => format!("{number} (illegal operation)"),
        None if number == trap::STACK_OVERFLOW => format!("{number} (stack overflow)"),
        None => number.to_string(),
    };
    let traps: Vec<_> = image.traps().collect::<BTreeSet<_>>().into_iter().map(name).collect();
    let (code, data, (filled, slots)) =
        (grouped(4 * image.code.len() as u64), grouped(image.data_size().into()), image.delay_slots());
    let slots = (100 * filled)
        .checked_div(slots)
        .map_or(String::new(), |share| format!(", {share}% of its delay slots filled"));
    format!(
        "code: {code} bytes{slots}\ndata: {data} bytes at {:#x}\ntraps: {}",
        image.memory.map.constants.start,
        traps.join(", ")
    )
}

fn map(image: &Image) -> String {
    let (map, code) = (&image.memory.map, 0..4 * image.code.len() as u32);
    let line = |address: u32, size: usize, kind: &str, name: &str| {
        (address, format!("{address:08x} {size:08x} {kind:8} {name}\n"))
    };
    let regions = [
        ("code", &code),
        ("constants", &map.constants),
        ("variables", &map.variables),
        ("heap", &map.heap),
        ("data-stack", &map.data_stack),
        ("control-stack", &map.control_stack),
    ];
    let mut lines: Vec<_> =
        regions.into_iter().map(|(name, region)| line(region.start, region.len(), "region", name)).collect();
    for (kind, symbols) in [("function", &image.functions), ("global", &image.globals)] {
        lines.extend(symbols.iter().map(|symbol| line(symbol.address, symbol.size as usize, kind, &symbol.name)));
    }
    lines.sort_by_key(|line| line.0);
    lines.into_iter().map(|line| line.1).collect()
}

fn stack_report(image: &Image, stack_use: &StackUse) -> String {
    let bound = if stack_use.unbounded.is_empty() { "at most" } else { "unbounded; without what is listed below," };
    let stacks = [("control", &stack_use.control), ("data", &stack_use.data)].map(|(name, used)| {
        let misfit = if used.bytes > image.memory.map.data_stack.len() as u64 { ", which does not fit" } else { "" };
        format!("{name} stack: {bound} {} bytes{misfit}: {}", grouped(used.bytes), used.chain.join(" > "))
    });
    stacks
        .into_iter()
        .chain(stack_use.unbounded.iter().map(|cause| format!("  {cause}")))
        .collect::<Vec<_>>()
        .join("\n")
}
