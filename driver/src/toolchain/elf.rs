//! Writes a bundle of units as an x86-64 ELF file, so that `nm`, `ar`, `strip` and the installers of build systems work
//! on it. Even a program for ILP32 has a file of this class, which is the one that the host's tools and kernel take.

use object::elf::{self, PF_R, PF_W, PF_X, SHF_ALLOC, SHF_EXECINSTR, SHF_WRITE};
use object::write::StringId;
use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, SectionIndex, Sym, Writer};
use object::{Endianness, LittleEndian};
use tandem_midend::csharpminor::Linkage;

use super::listing::{ALIGN, Listing, Place, Section, Symbol};
use crate::{Error, objects};

const PAGE: u64 = 0x1000;
const EXECUTABLE_BASE: u64 = 0x40_0000;

/// Two that are loaded, the dynamic section and the stack.
const SEGMENTS: u32 = 4;

/// The entries of the dynamic section that are not strings.
const FIXED_ENTRIES: usize = 5;

/// The host's linker prints this if it is given the file.
const WARNING: &[u8] = b"this file is from `tandem cc` and has no machine code; link it with `tandem cc`\0";

/// What the dynamic section says. Nothing is loaded by it, but installers read and change it.
#[derive(Clone, Default)]
pub struct Dynamic {
    pub soname: Option<String>,
    /// The folders of `-rpath`.
    pub run_path: Vec<String>,
}

pub enum Kind<'a> {
    Object,
    Library(&'a Dynamic),
    Executable(&'a Dynamic),
}

/// A section, other than the tables that the writer keeps itself.
struct Part<'a> {
    name: &'static str,
    flags: u32,
    bytes: &'a [u8],
    /// The size in memory of a section that has no bytes in the file.
    zeros: Option<u64>,
}

impl Part<'_> {
    fn size(&self) -> u64 {
        self.zeros.unwrap_or(self.bytes.len() as u64)
    }

    fn align(&self) -> usize {
        if self.flags == 0 { 1 } else { ALIGN }
    }
}

/// The first four are in the order of `Section`.
fn parts<'a>(kind: &Kind<'_>, listing: &'a Listing, bundle: &'a [u8]) -> Vec<Part<'a>> {
    let part = |name, flags, bytes| Part { name, flags, bytes, zeros: None };
    let mut parts = vec![
        part(".text", SHF_ALLOC | SHF_EXECINSTR, &listing.text[..]),
        part(".rodata", SHF_ALLOC, &listing.constants),
        part(".data", SHF_ALLOC | SHF_WRITE, &listing.data),
        Part { zeros: Some(listing.zeroed_size), ..part(".bss", SHF_ALLOC | SHF_WRITE, &[]) },
        part(objects::SECTION, 0, bundle),
    ];
    if matches!(kind, Kind::Object) {
        parts.extend([part(".gnu.warning", 0, WARNING), part(".note.GNU-stack", 0, &[])]);
    }
    parts
}

/// Where everything lies in the file, and so in memory.
struct Layout {
    /// The address of the file's first byte. `None` for an object file, which has no addresses.
    base: Option<u64>,
    /// For each part.
    parts: Vec<(SectionIndex, StringId, u64)>,
    dynamic_symbols: u64,
    dynamic_strings: u64,
    dynamic: u64,
}

impl Layout {
    fn offset(&self, section: Section) -> u64 {
        self.parts[section as usize].2
    }

    /// What can be written lies a page further on, so that it shares no page with the code.
    fn address(&self, offset: u64, flags: u32) -> u64 {
        let shift = if flags & SHF_WRITE != 0 { PAGE } else { 0 };
        self.base.filter(|_| flags & SHF_ALLOC != 0).map_or(0, |base| base + offset + shift)
    }

    fn symbol(&self, symbol: &Symbol, name: StringId, parts: &[Part<'_>]) -> Sym {
        let binding = match symbol.linkage {
            Linkage::Internal => elf::STB_LOCAL,
            Linkage::Weak => elf::STB_WEAK,
            Linkage::Common | Linkage::External => elf::STB_GLOBAL,
        };
        let (kind, section, special_section, value) = match symbol.place {
            Place::Undefined => (elf::STT_NOTYPE, None, elf::SHN_UNDEF, 0),
            Place::Common => (elf::STT_OBJECT, None, elf::SHN_COMMON, ALIGN as u64),
            Place::In(section, within) => {
                let kind = if section == Section::Text { elf::STT_FUNC } else { elf::STT_OBJECT };
                let start = self.address(self.offset(section), parts[section as usize].flags);
                (kind, Some(self.parts[section as usize].0), 0, start + within)
            }
        };
        Sym {
            name: Some(name),
            section,
            st_info: binding << 4 | kind,
            st_other: if symbol.is_hidden { elf::STV_HIDDEN } else { elf::STV_DEFAULT },
            st_shndx: special_section,
            st_value: value,
            st_size: symbol.size,
        }
    }

    fn segments(&self, listing: &Listing, dynamic_entries: usize) -> [ProgramHeader; SEGMENTS as usize] {
        let segment = |p_type, p_flags, start: u64, size: u64| {
            let address = self.address(start, if p_flags & PF_W != 0 { SHF_ALLOC | SHF_WRITE } else { SHF_ALLOC });
            ProgramHeader {
                p_type,
                p_flags,
                p_offset: start,
                p_vaddr: address,
                p_paddr: address,
                p_filesz: size,
                p_memsz: size,
                p_align: if p_type == elf::PT_LOAD { PAGE } else { size_of::<u64>() as u64 },
            }
        };
        let end_of_code = self.offset(Section::Constants) + listing.constants.len() as u64;
        let data = segment(elf::PT_LOAD, PF_R | PF_W, self.dynamic, self.offset(Section::Zeroed) - self.dynamic);
        let dynamic_size = (dynamic_entries * size_of::<elf::Dyn64<LittleEndian>>()) as u64;
        [
            segment(elf::PT_LOAD, PF_R | PF_X, 0, end_of_code),
            ProgramHeader { p_memsz: data.p_filesz + listing.zeroed_size, ..data },
            segment(elf::PT_DYNAMIC, PF_R | PF_W, self.dynamic, dynamic_size),
            ProgramHeader { p_vaddr: 0, p_paddr: 0, ..segment(elf::PT_GNU_STACK, PF_R | PF_W, 0, 0) },
        ]
    }
}

fn is_storable(text: &str) -> bool {
    !text.is_empty() && !text.contains('\0')
}

/// The strings of the dynamic section, with their tags.
fn dynamic_strings(kind: &Kind<'_>) -> Vec<(i64, String)> {
    let (Kind::Library(dynamic) | Kind::Executable(dynamic)) = kind else { return Vec::new() };
    let soname = (elf::DT_SONAME, dynamic.soname.clone().unwrap_or_default());
    let run_path = (elf::DT_RUNPATH, dynamic.run_path.join(":"));
    [soname, run_path].into_iter().filter(|(_, text)| is_storable(text)).collect()
}

/// The bytes of the file.
pub fn write(kind: &Kind<'_>, mut listing: Listing, bundle: &[u8]) -> Result<Vec<u8>, Error> {
    // The names that start with a dot are those of literals.
    listing.symbols.retain(|symbol| is_storable(&symbol.name) && !symbol.name.starts_with('.'));
    listing.symbols.sort_by_key(|symbol| symbol.linkage != Linkage::Internal);
    let mut file = Vec::new();
    write_to(&mut file, kind, &listing, bundle)
        .map_err(|error| Error::new(format_args!("cannot write ELF: {error}")))?;
    Ok(file)
}

/// The writer takes everything twice in the same order: to reserve room for it, and to write it.
fn write_to(file: &mut Vec<u8>, kind: &Kind<'_>, listing: &Listing, bundle: &[u8]) -> object::write::Result<()> {
    let (e_type, base) = match kind {
        Kind::Object => (elf::ET_REL, None),
        Kind::Library(_) => (elf::ET_DYN, Some(0)),
        Kind::Executable(_) => (elf::ET_EXEC, Some(EXECUTABLE_BASE)),
    };
    let is_linked = base.is_some();
    let parts = parts(kind, listing, bundle);
    let strings = dynamic_strings(kind);
    let entries = strings.len() + FIXED_ENTRIES;
    let locals = listing.symbols.partition_point(|symbol| symbol.linkage == Linkage::Internal);
    let dynamic_symbols = if matches!(kind, Kind::Library(_)) { &listing.symbols[locals..] } else { &[] };
    let comes_after_dynamic = |index: usize| is_linked && index == Section::Data as usize;

    let mut writer = Writer::new(Endianness::Little, true, file);
    let mut layout = Layout { base, parts: Vec::new(), dynamic_symbols: 0, dynamic_strings: 0, dynamic: 0 };
    let string_ids: Vec<_> = strings.iter().map(|(_, text)| writer.add_dynamic_string(text.as_bytes())).collect();
    let dynamic_names: Vec<_> =
        dynamic_symbols.iter().map(|it| writer.add_dynamic_string(it.name.as_bytes())).collect();
    let names: Vec<_> = listing.symbols.iter().map(|symbol| writer.add_string(symbol.name.as_bytes())).collect();

    writer.reserve_file_header();
    if is_linked {
        writer.reserve_program_headers(SEGMENTS);
        writer.reserve_null_dynamic_symbol_index();
        dynamic_symbols.iter().for_each(|_| _ = writer.reserve_dynamic_symbol_index());
        writer.reserve_dynsym_section_index();
        layout.dynamic_symbols = writer.reserve_dynsym() as u64;
        writer.require_dynstr();
        writer.reserve_dynstr_section_index();
        layout.dynamic_strings = writer.reserve_dynstr() as u64;
    }
    for (index, part) in parts.iter().enumerate() {
        if comes_after_dynamic(index) {
            writer.reserve_dynamic_section_index();
            layout.dynamic = writer.reserve_dynamic(entries) as u64;
        }
        let name = writer.add_section_name(part.name.as_bytes());
        let section = writer.reserve_section_index();
        layout.parts.push((section, name, writer.reserve(part.bytes.len(), part.align()) as u64));
    }
    let symbols: Vec<Sym> =
        listing.symbols.iter().zip(names).map(|(it, name)| layout.symbol(it, name, &parts)).collect();
    writer.reserve_null_symbol_index();
    symbols.iter().for_each(|symbol| _ = writer.reserve_symbol_index(symbol.section));
    writer.reserve_symtab_section_index();
    writer.reserve_symtab();
    writer.reserve_strtab_section_index();
    writer.reserve_strtab();
    writer.reserve_shstrtab_section_index();
    writer.reserve_shstrtab();
    writer.reserve_section_headers();

    let read_only = |offset| layout.address(offset, SHF_ALLOC);
    let e_entry = if matches!(kind, Kind::Executable(_)) { read_only(layout.offset(Section::Text)) } else { 0 };
    let header = FileHeader { os_abi: 0, abi_version: 0, e_type, e_machine: elf::EM_X86_64, e_entry, e_flags: 0 };
    writer.write_file_header(&header)?;
    if is_linked {
        writer.write_align_program_headers();
        layout.segments(listing, entries).iter().for_each(|segment| writer.write_program_header(segment));
        writer.write_null_dynamic_symbol();
        for (symbol, name) in dynamic_symbols.iter().zip(dynamic_names) {
            writer.write_dynamic_symbol(&layout.symbol(symbol, name, &parts));
        }
        writer.write_dynstr();
    }
    for (index, part) in parts.iter().enumerate() {
        if comes_after_dynamic(index) {
            writer.write_align_dynamic();
            strings.iter().zip(&string_ids).try_for_each(|((tag, _), &id)| writer.write_dynamic_string(*tag, id))?;
            let fixed: [_; FIXED_ENTRIES] = [
                (elf::DT_STRTAB, read_only(layout.dynamic_strings)),
                (elf::DT_STRSZ, writer.dynstr_len() as u64),
                (elf::DT_SYMTAB, read_only(layout.dynamic_symbols)),
                (elf::DT_SYMENT, size_of::<elf::Sym64<LittleEndian>>() as u64),
                (elf::DT_NULL, 0),
            ];
            fixed.into_iter().try_for_each(|(tag, value)| writer.write_dynamic(tag, value))?;
        }
        writer.write_align(part.align());
        writer.write(part.bytes);
    }
    writer.write_null_symbol();
    symbols.iter().for_each(|symbol| writer.write_symbol(symbol));
    writer.write_strtab();
    writer.write_shstrtab();

    writer.write_null_section_header();
    writer.write_dynsym_section_header(read_only(layout.dynamic_symbols), 1);
    writer.write_dynstr_section_header(read_only(layout.dynamic_strings));
    for (index, (part, &(_, name, offset))) in parts.iter().zip(&layout.parts).enumerate() {
        if comes_after_dynamic(index) {
            writer.write_dynamic_section_header(layout.address(layout.dynamic, SHF_ALLOC | SHF_WRITE));
        }
        writer.write_section_header(&SectionHeader {
            name: Some(name),
            sh_type: if part.zeros.is_some() { elf::SHT_NOBITS } else { elf::SHT_PROGBITS },
            sh_flags: part.flags.into(),
            sh_addr: layout.address(offset, part.flags),
            sh_offset: offset,
            sh_size: part.size(),
            sh_link: 0,
            sh_info: 0,
            sh_addralign: part.align() as u64,
            sh_entsize: 0,
        });
    }
    writer.write_symtab_section_header(locals as u32 + 1);
    writer.write_strtab_section_header();
    writer.write_shstrtab_section_header();
    Ok(())
}
