//! A wrong translation is planted in one stage at a time: that stage alone makes code that subtracts where the
//! program adds.

use std::sync::OnceLock;

use tandem_jit::Jit;
use tandem_runtime::Capture;

use super::culprit::Culprit;
use super::{Check, Conclusion, Verdict};
use crate::{CompileOptions, Error, Program, Sandbox};

pub fn compile(source: &str) -> Program {
    let mut options = CompileOptions { check_passes: true, ..CompileOptions::default() };
    options.add_text("a.c", source);
    Program::compile(options).unwrap()
}

fn with_total(expression: &str) -> Program {
    compile(&format!(
        "#include <stdio.h>\nint total;\nint main(int argc, char **argv) {{\n    puts(\"start\"), fflush(stdout);\n\
         total = {expression};\n    if (argc == 1) printf(\"%d\\n\", total);\n}}\n"
    ))
}

fn wrong_jit(optimise: bool) -> OnceLock<Result<Jit, Error>> {
    with_total("40 - argc").source().unwrap().jit(optimise).into()
}

fn quiet() -> Sandbox {
    Sandbox::default().with_output(&Capture::default())
}

fn verdict(program: &Program) -> Verdict {
    Check::new(program, &quiet()).run().unwrap()
}

fn blamed(plant: impl FnOnce(&mut Program)) -> Option<Culprit> {
    let mut program = with_total("40 + argc");
    plant(&mut program);
    let verdict = verdict(&program);
    assert_eq!(verdict.conclusion() == Conclusion::Agree, verdict.culprit().is_none(), "{verdict}");
    verdict.culprit()
}

#[test]
fn each_stage_is_blamed_for_its_own_fault() {
    assert_eq!(blamed(|_| ()), None);
    assert_eq!(blamed(|program| program.jit = wrong_jit(true)), Some(Culprit::Optimiser));
    let in_both_jits = |program: &mut Program| {
        program.jit = wrong_jit(true);
        program.unoptimised = wrong_jit(false);
    };
    assert_eq!(blamed(in_both_jits), Some(Culprit::Jit));
    let in_the_image = |program: &mut Program| program.image = with_total("40 - argc").image().cloned().into();
    assert_eq!(blamed(in_the_image), Some(Culprit::DlxGenerator));
}

#[test]
fn text_and_json_both_blame_a_program_with_undefined_behaviour() {
    let mut program = with_total("2147483647 + argc");
    program.jit = wrong_jit(true);
    let verdict = verdict(&program);
    assert_eq!(verdict.departure, Some(Culprit::Optimiser));
    assert!(verdict.to_string().contains("the program is at fault"), "{verdict}");
    assert_eq!(verdict.to_json()["culprit"], "program");
}

#[test]
fn a_fault_that_no_event_shows_is_found_in_memory() {
    let mut program = with_total("40 + argc");
    program.jit = wrong_jit(true);
    let mut sandbox = quiet();
    sandbox.host.arguments.push("quiet".into());
    assert!(Check::new(&program, &sandbox).run().unwrap().conclusion() == Conclusion::Agree);
    let verdict = Check { compare_memory: true, ..Check::new(&program, &sandbox) }.run().unwrap();
    assert!(verdict.conclusion() == Conclusion::Mismatch, "{verdict}");
    assert!(verdict.to_string().contains("byte 0 of `total`"), "{verdict}");
}
