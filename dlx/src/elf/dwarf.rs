//! An image's source lines as a DWARF 4 line table, in one compilation unit.

use gimli::write::{Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString, Sections};
use gimli::{ColumnType, Encoding, Format, LineEncoding, RunTimeEndian};
use tandem_midend::address_map::ByteOrder;

use crate::image::{Image, SourceLine};

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 4 };

fn endian(big: bool) -> RunTimeEndian {
    if big { RunTimeEndian::Big } else { RunTimeEndian::Little }
}

/// The sections, by name.
pub fn write(image: &Image) -> gimli::write::Result<Vec<(&'static str, Vec<u8>)>> {
    // DWARF has no empty name, and ends a name at a zero byte.
    let text =
        |name: &str| LineString::String(if name.is_empty() { "?".into() } else { name.replace('\0', "?").into() });
    let lines = LineEncoding { minimum_instruction_length: 4, ..LineEncoding::default() };
    let mut program =
        LineProgram::new(ENCODING, lines, text("."), None, text(image.files.first().map_or("", |file| file)), None);
    let directory = program.default_directory();
    let files: Vec<_> = image.files.iter().map(|file| program.add_file(text(file), directory, None)).collect();
    let size = image.code.len() as u64 * 4;
    program.begin_sequence(Some(Address::Constant(0)));
    for line in &image.lines {
        let row = program.row();
        (row.address_offset, row.file) = (line.address.into(), files[line.file as usize]);
        (row.line, row.column) = (line.line.into(), line.column.into());
        program.generate_row();
    }
    program.end_sequence(size);

    let mut dwarf = DwarfUnit::new(ENCODING);
    dwarf.unit.line_program = program;
    let root = dwarf.unit.get_mut(dwarf.unit.root());
    root.set(gimli::DW_AT_producer, AttributeValue::String("tandem".into()));
    root.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C11));
    root.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    root.set(gimli::DW_AT_high_pc, AttributeValue::Udata(size));
    let mut sections = Sections::new(EndianVec::new(endian(image.core.machine.byte_order() == ByteOrder::Big)));
    dwarf.write(&mut sections)?;
    let mut written = Vec::new();
    sections.for_each(|id, bytes| {
        written.extend((!bytes.slice().is_empty()).then(|| (id.name(), bytes.slice().to_vec())));
        Ok::<(), gimli::write::Error>(())
    })?;
    Ok(written)
}

/// The files and the lines of a `.debug_line` section. A stripped image has neither.
pub fn read(big: bool, section: &[u8]) -> gimli::Result<(Vec<String>, Vec<SourceLine>)> {
    if section.is_empty() {
        return Ok(Default::default());
    }
    let table = gimli::DebugLine::new(section, endian(big));
    let mut rows = table.program(gimli::DebugLineOffset(0), ENCODING.address_size, None, None)?.rows();
    let name = |file: &gimli::FileEntry<gimli::EndianSlice<'_, RunTimeEndian>>| match file.path_name() {
        gimli::AttributeValue::String(name) => name.to_string_lossy().into_owned(),
        _ => "?".to_owned(),
    };
    let files: Vec<String> = rows.header().file_names().iter().map(name).collect();
    let mut lines = Vec::new();
    while let Some((_, row)) = rows.next_row()? {
        if !row.end_sequence() && (1..=files.len() as u64).contains(&row.file_index()) {
            lines.push(SourceLine {
                address: row.address() as u32,
                file: row.file_index() as u32 - 1,
                line: row.line().map_or(0, |line| line.get() as u32),
                column: if let ColumnType::Column(column) = row.column() { column.get() as u32 } else { 0 },
            });
        }
    }
    lines.sort_by_key(|line| line.address);
    Ok((files, lines))
}
