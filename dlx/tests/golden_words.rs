//! A word for every instruction of both machines, put together from the machines' descriptions and not by the encoder.

use std::collections::BTreeSet;

use tandem_dlx::assemble::Source;
use tandem_dlx::{Core, Machine};

/// Operands as assembly writes them at address 0, and the bits that they give.
type Form = (&'static str, u32);

const REGISTERS: Form = ("r3,r1,r2", 0x0022_1800);
const IMMEDIATE: Form = ("r3,r1,0x1234", 0x0023_1234);
const HIGH: Form = ("r3,0x1234", 0x0003_1234);
const LOAD: Form = ("r3,-8(r1)", 0x0023_FFF8);
const STORE: Form = ("-8(r1),r3", 0x0023_FFF8);
const FLOAT_LOAD: Form = ("f6,8(r1)", 0x0026_0008);
const FLOAT_STORE: Form = ("8(r1),f6", 0x0026_0008);
const JUMP: Form = ("0x104", 0x0000_0100);
const BRANCH: Form = ("r1,0x104", 0x0020_0100);
const TARGET: Form = ("r1", 0x0020_0000);
const FLOATS: Form = ("f6,f2,f4", 0x0044_3000);
const FLOAT_MOVE: Form = ("f6,f2", 0x0040_3000);
const FLOAT_TEST: Form = ("f2,f4", 0x0044_0000);
const FROM_FLOAT: Form = ("r3,f2", 0x0040_1800);
const TO_FLOAT: Form = ("f6,r1", 0x0020_3000);
const TO_SPECIAL: Form = ("8,r1", 0x0020_0200);
const FROM_SPECIAL: Form = ("r3,8", 0x0000_1A00);

/// Mnemonics with consecutive codes, where `-` skips one; the opcode, unless the code is that; the first code; the form.
type Group = (&'static str, Option<u32>, u32, Form);

const SHARED: &[Group] = &[
    ("j jal", None, 0x02, JUMP),
    ("beqz bnez", None, 0x04, BRANCH),
    ("andi ori xori", None, 0x0C, IMMEDIATE),
    ("lb lh - lw lbu lhu", None, 0x20, LOAD),
    ("sb sh - sw", None, 0x28, STORE),
    ("sll - srl sra", Some(0), 0x04, REGISTERS),
    ("and or xor", Some(0), 0x24, REGISTERS),
];

const VAMP: &[Group] = &[
    ("fbeqz fbnez", None, 0x06, JUMP),
    ("addio addi subio subi", None, 0x08, IMMEDIATE),
    ("lhgi", None, 0x0F, HIGH),
    ("jr jalr", None, 0x16, TARGET),
    ("clri sgri seqi sgei slsi snei slei seti", None, 0x18, IMMEDIATE),
    ("load.s - - - load.d", None, 0x31, FLOAT_LOAD),
    ("store.s - - - store.d", None, 0x39, FLOAT_STORE),
    ("trap", None, 0x3E, ("33", 0x21)),
    ("rfe", None, 0x3F, ("", 0)),
    ("slli - srli srai", Some(0), 0x00, ("r3,r1,5", 0x0020_1940)),
    ("movs2i", Some(0), 0x10, FROM_SPECIAL),
    ("movi2s", Some(0), 0x11, TO_SPECIAL),
    ("addo add subo sub", Some(0), 0x20, REGISTERS),
    ("lhg", Some(0), 0x27, ("r3,r2", 0x0002_1800)),
    ("clr sgr seq sge sls sne sle set", Some(0), 0x28, REGISTERS),
    ("fadd.s fsub.s fmul.s fdiv.s", Some(0x11), 0x00, FLOATS),
    ("fadd.d fsub.d fmul.d fdiv.d", Some(0x11), 0x40, FLOATS),
    ("fneg.s fabs.s - - fmov.s", Some(0x11), 0x04, FLOAT_MOVE),
    ("fneg.d fabs.d - - fmov.d", Some(0x11), 0x44, FLOAT_MOVE),
    ("mf2i", Some(0x11), 0x09, FROM_FLOAT),
    ("mi2f", Some(0x11), 0x0A, TO_FLOAT),
    ("- cvt.d.s - - cvt.i.s", Some(0x11), 0x20, FLOAT_MOVE),
    ("cvt.s.d - - - cvt.i.d", Some(0x11), 0x60, FLOAT_MOVE),
    ("cvt.s.i cvt.d.i", Some(0x11), 0x120, FLOAT_MOVE),
    ("fc.f.s fc.un.s fc.eq.s fc.ueq.s fc.olt.s fc.ult.s fc.ole.s fc.ule.s", Some(0x11), 0x30, FLOAT_TEST),
    ("fc.sf.s fc.ngle.s fc.seq.s fc.ngl.s fc.lt.s fc.nge.s fc.le.s fc.ngt.s", Some(0x11), 0x38, FLOAT_TEST),
    ("fc.f.d fc.un.d fc.eq.d fc.ueq.d fc.olt.d fc.ult.d fc.ole.d fc.ule.d", Some(0x11), 0x70, FLOAT_TEST),
    ("fc.sf.d fc.ngle.d fc.seq.d fc.ngl.d fc.lt.d fc.nge.d fc.le.d fc.ngt.d", Some(0x11), 0x78, FLOAT_TEST),
];

const TEXTBOOK: &[Group] = &[
    ("bfpt bfpf", None, 0x06, JUMP),
    ("addi addui subi subui", None, 0x08, IMMEDIATE),
    ("lhi", None, 0x0F, HIGH),
    ("rfe", None, 0x10, ("", 0)),
    ("trap", None, 0x11, ("33", 0x21)),
    ("jr jalr", None, 0x12, TARGET),
    ("slli - srli srai", None, 0x14, ("r3,r1,5", 0x0023_0005)),
    ("seqi snei slti sgti slei sgei", None, 0x18, IMMEDIATE),
    ("lf ld", None, 0x26, FLOAT_LOAD),
    ("sf sd", None, 0x2E, FLOAT_STORE),
    ("sequi sneui sltui sgtui sleui sgeui", None, 0x30, IMMEDIATE),
    ("sequ sneu sltu sgtu sleu sgeu", Some(0), 0x10, REGISTERS),
    ("add addu sub subu", Some(0), 0x20, REGISTERS),
    ("seq sne slt sgt sle sge", Some(0), 0x28, REGISTERS),
    ("movi2s", Some(0), 0x30, ("r1", 0x0020_0000)),
    ("movs2i", Some(0), 0x31, ("r3", 0x0000_1800)),
    ("movf movd", Some(0), 0x32, FLOAT_MOVE),
    ("movfp2i", Some(0), 0x34, FROM_FLOAT),
    ("movi2fp", Some(0), 0x35, TO_FLOAT),
    ("addf subf multf divf addd subd multd divd", Some(1), 0x00, FLOATS),
    ("cvtf2d cvtf2i cvtd2f cvtd2i cvti2f cvti2d", Some(1), 0x08, FLOAT_MOVE),
    ("mult div - - - - - - multu divu", Some(1), 0x0E, FLOATS),
    ("eqf nef ltf gtf lef gef - - eqd ned ltd gtd led ged", Some(1), 0x10, FLOAT_TEST),
];

#[test]
fn every_instruction_has_its_word() {
    for (machine, own) in [(Machine::Vamp, VAMP), (Machine::Textbook, TEXTBOOK)] {
        let mut unseen: BTreeSet<&str> = machine.rows().iter().map(|row| row.mnemonic.as_str()).collect();
        for &(mnemonics, opcode, first, (operands, bits)) in SHARED.iter().chain(own) {
            for (code, mnemonic) in (first..).zip(mnemonics.split(' ')).filter(|entry| entry.1 != "-") {
                let word = opcode.map_or(code << 26, |opcode| opcode << 26 | code) | bits;
                let source =
                    Source::parse(Core { machine, ..Core::default() }, "a.s", &format!("{mnemonic} {operands}"));
                let words = source.and_then(|source| source.words(0, &|_| None)).map_err(|error| error.to_string());
                assert_eq!(words, Ok(vec![word]), "{mnemonic} on {machine:?}");
                unseen.remove(mnemonic);
            }
        }
        assert!(unseen.is_empty(), "{machine:?} has more: {unseen:?}");
    }
}
