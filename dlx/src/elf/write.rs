//! Writes an image as ELF.

use std::io;

use object::Endianness;
use object::elf::{self, PF_R, PF_W, PF_X, SHF_ALLOC, SHF_EXECINSTR, SHF_WRITE};
use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, Sym, Writer};
use tandem_midend::address_map::ByteOrder;

use super::{EM_DLX, MANIFEST, Manifest, dwarf};
use crate::image::Image;

const ALIGN: usize = 16;

struct Section {
    name: &'static str,
    flags: u32,
    address: u32,
    bytes: Vec<u8>,
    /// The size in memory of a section that has no bytes in the file.
    zeros: u32,
}

impl Section {
    fn size(&self) -> u32 {
        self.bytes.len() as u32 + self.zeros
    }

    fn is_loaded(&self) -> bool {
        self.flags & SHF_ALLOC != 0 && self.size() > 0
    }
}

fn sections(image: &Image) -> io::Result<Vec<Section>> {
    let (memory, map) = (&image.memory, &image.memory.map);
    let section = |name, flags, address, bytes| Section { name, flags, address, bytes, zeros: 0 };
    let zeroed = map.variables.start + memory.variables.len() as u32;
    let mut sections = vec![
        section(".text", SHF_ALLOC | SHF_EXECINSTR, 0, image.code_bytes()),
        section(".rodata", SHF_ALLOC, map.constants.start, memory.constants.clone()),
        section(".data", SHF_ALLOC | SHF_WRITE, map.variables.start, memory.variables.clone()),
        Section { zeros: map.variables.end - zeroed, ..section(".bss", SHF_ALLOC | SHF_WRITE, zeroed, Vec::new()) },
        section(MANIFEST, 0, 0, Manifest::of(image).to_json()),
    ];
    sections.extend(
        dwarf::write(image).map_err(io::Error::other)?.into_iter().map(|(name, bytes)| section(name, 0, 0, bytes)),
    );
    Ok(sections)
}

pub fn write(image: &Image) -> io::Result<Vec<u8>> {
    let sections = sections(image)?;
    let order = if image.core.machine.byte_order() == ByteOrder::Big { Endianness::Big } else { Endianness::Little };
    let mut file = Vec::new();
    let mut writer = Writer::new(order, false, &mut file);

    writer.reserve_file_header();
    writer.reserve_program_headers(sections.iter().filter(|section| section.is_loaded()).count() as u32);
    let mut reserve =
        |section: &Section| (writer.reserve_section_index(), writer.reserve(section.bytes.len(), ALIGN) as u64);
    let places: Vec<_> = sections.iter().map(&mut reserve).collect();
    let names: Vec<_> = sections.iter().map(|section| writer.add_section_name(section.name.as_bytes())).collect();
    let kinds = [(&image.functions, elf::STT_FUNC), (&image.globals, elf::STT_OBJECT)];
    let mut symbols = Vec::new();
    writer.reserve_null_symbol_index();
    for (symbol, kind) in kinds.into_iter().flat_map(|(symbols, kind)| symbols.iter().map(move |symbol| (symbol, kind)))
    {
        let home =
            sections[..4].iter().rposition(|section| section.address <= symbol.address).map(|index| places[index].0);
        writer.reserve_symbol_index(home);
        let name = symbol.name.split('\0').next().filter(|name| !name.is_empty());
        symbols.push(Sym {
            name: name.map(|name| writer.add_string(name.as_bytes())),
            section: home,
            st_info: elf::STB_LOCAL << 4 | kind,
            st_other: elf::STV_DEFAULT,
            st_shndx: 0,
            st_value: symbol.address.into(),
            st_size: symbol.size.into(),
        });
    }
    writer.reserve_symtab_section_index();
    writer.reserve_symtab();
    writer.reserve_strtab_section_index();
    writer.reserve_strtab();
    writer.reserve_shstrtab_section_index();
    writer.reserve_shstrtab();
    writer.reserve_section_headers();

    let header =
        FileHeader { os_abi: 0, abi_version: 0, e_type: elf::ET_EXEC, e_machine: EM_DLX, e_entry: 0, e_flags: 0 };
    writer.write_file_header(&header).map_err(io::Error::other)?;
    writer.write_align_program_headers();
    for (section, &(_, offset)) in sections.iter().zip(&places).filter(|(section, _)| section.is_loaded()) {
        let permitted = |flag, permission| if section.flags & flag != 0 { permission } else { 0 };
        writer.write_program_header(&ProgramHeader {
            p_type: elf::PT_LOAD,
            p_flags: PF_R | permitted(SHF_WRITE, PF_W) | permitted(SHF_EXECINSTR, PF_X),
            p_offset: offset,
            p_vaddr: section.address.into(),
            p_paddr: section.address.into(),
            p_filesz: section.bytes.len() as u64,
            p_memsz: section.size().into(),
            p_align: 1,
        });
    }
    for section in &sections {
        writer.write_align(ALIGN);
        writer.write(&section.bytes);
    }
    writer.write_null_symbol();
    symbols.iter().for_each(|symbol| writer.write_symbol(symbol));
    writer.write_strtab();
    writer.write_shstrtab();
    writer.write_null_section_header();
    for ((section, name), (_, offset)) in sections.iter().zip(names).zip(places) {
        writer.write_section_header(&SectionHeader {
            name: Some(name),
            sh_type: if section.name == ".bss" { elf::SHT_NOBITS } else { elf::SHT_PROGBITS },
            sh_flags: section.flags.into(),
            sh_addr: section.address.into(),
            sh_offset: offset,
            sh_size: section.size().into(),
            sh_link: 0,
            sh_info: 0,
            sh_addralign: 1,
            sh_entsize: 0,
        });
    }
    writer.write_symtab_section_header(symbols.len() as u32 + 1);
    writer.write_strtab_section_header();
    writer.write_shstrtab_section_header();
    Ok(file)
}
