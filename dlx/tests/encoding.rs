//! The encoder and the decoder, which read one table, undo each other.

use tandem_dlx::Machine;
use tandem_dlx::isa::Inst;

#[test]
fn every_row_decodes_to_what_was_encoded() {
    for machine in Machine::ALL {
        for row in machine.rows().iter().filter(|row| machine.row(row.op).unwrap().mnemonic == row.mnemonic) {
            let [rd, rs1, rs2] =
                [0, 1, 2].map(|index| if row.op.operands()[index].is_some() { [6, 30, 18][index] } else { 0 });
            for imm in [*row.immediates().start(), *row.immediates().end()] {
                let inst = Inst::new(row.op, rd, rs1, rs2, imm);
                assert_eq!(machine.decode(machine.encode(inst).unwrap()), Some(inst), "{}", row.mnemonic);
            }
            assert_eq!(machine.encode(Inst::new(row.op, rd, rs1, rs2, row.immediates().end() + 1)), None);
        }
    }
}

#[test]
fn the_zero_word_does_nothing() {
    for machine in Machine::ALL {
        assert_eq!(machine.decode(0), Some(Inst::NOP));
        assert_eq!(machine.show(Inst::NOP, 0), "nop");
    }
}
