//! Reads an image from ELF. The file is not trusted: whatever the simulator relies on is checked here.

use object::read::elf::{ElfFile32, FileHeader};
use object::{Endianness, Object, ObjectSection, ObjectSymbol, SymbolKind};
use tandem_midend::address_map::{ByteOrder, InitialMemory};

use super::{EM_DLX, FORMAT_VERSION, MANIFEST, Manifest, dwarf};
use crate::image::{Image, Symbol};

#[derive(Debug, thiserror::Error)]
pub enum ImageError {
    #[error("it is not a DLX image made by `tandem build`")]
    Foreign,
    #[error("its format is version {0}, and this tandem reads up to version {FORMAT_VERSION}")]
    TooNew(u64),
    #[error("it is damaged: {0}")]
    Damaged(String),
}

fn damaged(problem: impl ToString) -> ImageError {
    ImageError::Damaged(problem.to_string())
}

pub fn read(bytes: &[u8]) -> Result<Image, ImageError> {
    if bytes.get(4) != Some(&object::elf::ELFCLASS32) {
        return Err(ImageError::Foreign);
    }
    let file = ElfFile32::<Endianness>::parse(bytes).map_err(damaged)?;
    if file.elf_header().e_machine(file.endian()) != EM_DLX || file.section_by_name(MANIFEST).is_none() {
        return Err(ImageError::Foreign);
    }
    let section =
        |name: &str| file.section_by_name(name).map_or(Ok(&[][..]), |section| section.data().map_err(damaged));
    let Manifest { version, core, data_model, map, externals } = Manifest::parse(section(MANIFEST)?)?;
    let (text, constants, variables) = (section(".text")?, section(".rodata")?, section(".data")?);
    let big = map.byte_order == ByteOrder::Big;
    let code =
        text.as_chunks().0.iter().map(|&word| if big { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) });
    let symbols = |kind| {
        let chosen = file.symbols().filter(move |symbol| symbol.kind() == kind);
        chosen.map(|symbol| Symbol {
            name: String::from_utf8_lossy(symbol.name_bytes().unwrap_or_default()).into_owned(),
            address: symbol.address() as u32,
            size: symbol.size() as u32,
        })
    };
    let mut functions: Vec<Symbol> = symbols(SymbolKind::Text).collect();
    functions.sort_by_key(|function| function.address);
    let (files, lines) = dwarf::read(big, section(".debug_line")?).map_err(damaged)?;
    let image = Image {
        format_version: version,
        core,
        data_model,
        code: code.collect(),
        memory: InitialMemory { map, constants: constants.to_vec(), variables: variables.to_vec() },
        externals,
        functions,
        globals: symbols(SymbolKind::Data).collect(),
        files,
        lines,
    };
    if image.is_well_formed() { Ok(image) } else { Err(damaged("its sections do not fit its address map")) }
}
