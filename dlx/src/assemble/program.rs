//! A source that is a whole program: the text of an image, or a program in the style of the course tools.

use tandem_midend::address_map::{AddressMap, InitialMemory, MemoryOptions, PAGE};

use super::{AssemblyError, Section, Source};
use crate::elf::Manifest;
use crate::image::{Image, SourceLine, Symbol};
use crate::isa::{Inst, Op};

/// Where a course program's code starts. Before it is a call of `main`, or of the first instruction, and `trap 0`.
const TEXT_ORIGIN: u32 = 0x100;

pub fn standalone(source: &Source, options: MemoryOptions) -> Result<Image, AssemblyError> {
    let (notes, core) = (&source.annotations, source.core);
    let manifest = notes.manifest.as_ref().and_then(|(_, json)| Manifest::parse(json).ok());
    let misfit =
        |problem: &str| source.error((notes.manifest.as_ref().map_or(0, |manifest| manifest.0), problem.to_owned()));
    let (bases, map) = match &manifest {
        Some(Manifest { map, .. }) => ([0, map.constants.start, map.variables.start], map.clone()),
        None => course_layout(source, options)
            .ok_or_else(|| misfit("the sections do not fit: code lies from 0x10 on, and data in a later page"))?,
    };
    let symbol =
        |name: &str| source.labels.get(name).map(|&(section, offset)| bases[section as usize].wrapping_add(offset));
    let bytes = |section: Section, region: &std::ops::Range<u32>| {
        let start = bases[section as usize];
        Ok([
            vec![0; (start - region.start) as usize],
            source.encode(section, start, &mut |expr| expr.evaluate(&symbol))?,
        ]
        .concat())
    };
    let memory = InitialMemory {
        constants: bytes(Section::Constants, &map.constants)?,
        variables: bytes(Section::Data, &map.variables)?,
        map,
    };
    let mut image = Image {
        format_version: crate::elf::FORMAT_VERSION,
        data_model: manifest.as_ref().map(|manifest| manifest.data_model).unwrap_or_default(),
        core,
        code: [vec![0; bases[0] as usize / 4], source.words(bases[0], &symbol)?].concat(),
        memory,
        externals: manifest.as_ref().map(|manifest| manifest.externals.clone()).unwrap_or_default(),
        functions: notes.functions.clone(),
        globals: notes.globals.clone(),
        files: notes.files.clone(),
        lines: notes.lines.clone(),
    };
    if manifest.is_none() {
        let entry = symbol("main").or_else(|| symbol("_main")).unwrap_or(bases[0]);
        let encode =
            |op, imm| core.machine.encode(Inst::new(op, 0, 0, 0, imm)).ok_or_else(|| misfit("`main` is out of reach"));
        image.code[..3].copy_from_slice(&[
            encode(Op::Jump { link: true }, entry.wrapping_sub(4) as i32)?,
            0,
            encode(Op::Trap, 0)?,
        ]);
        describe(&mut image, source, bases);
    }
    if image.is_well_formed() { Ok(image) } else { Err(misfit("the sections do not fit the address map")) }
}

fn course_layout(source: &Source, options: MemoryOptions) -> Option<([u32; 3], AddressMap)> {
    let text = source.origins[Section::Text as usize].unwrap_or(TEXT_ORIGIN);
    let text = Some(text).filter(|&text| (0x10..1 << 24).contains(&text) && text.is_multiple_of(4))?;
    let (after_text, constants) = (
        (text + source.text_size()).next_multiple_of(PAGE),
        source.sizes[Section::Constants as usize].next_multiple_of(PAGE),
    );
    let data = source.origins[Section::Data as usize].unwrap_or(after_text + constants);
    let data_base = (data / PAGE * PAGE).checked_sub(constants).filter(|&base| base >= after_text)?;
    let variables = data % PAGE + source.sizes[Section::Data as usize];
    let map = AddressMap::new(
        MemoryOptions { data_base, ..options },
        source.core.machine.byte_order(),
        constants,
        variables,
    )?;
    Some(([text, data_base, data], map))
}

/// Each label names what lies from it up to the next.
fn describe(image: &mut Image, source: &Source, bases: [u32; 3]) {
    let symbols = |wanted: Section| {
        let labels =
            source.labels.iter().filter(|(_, place)| place.0 == wanted).map(|(name, place)| (place.1, name.clone()));
        let mut labels: Vec<_> = labels.collect();
        labels.sort();
        let ends: Vec<u32> =
            labels.iter().skip(1).map(|label| label.0).chain([source.sizes[wanted as usize]]).collect();
        labels.into_iter().zip(ends).map(move |((offset, name), end)| Symbol {
            name,
            address: bases[wanted as usize] + offset,
            size: end - offset,
        })
    };
    image.functions = symbols(Section::Text).collect();
    image.globals = symbols(Section::Constants).chain(symbols(Section::Data)).collect();
    image.files = vec![source.name.clone()];
    image.lines = source
        .lines()
        .map(|(offset, line)| SourceLine { address: (bases[0] + offset) / 4 * 4, file: 0, line, column: 0 })
        .collect();
}
