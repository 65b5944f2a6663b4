//! Holds the encoder to a disassembler, which needs no processor with the instructions.

use super::Isa;
use super::encode::Encoder;
use super::forms::{self, FmaOrder, Form};
use crate::shading::jit::graph::{Address, Base, FmaSigns};
use crate::shading::jit::regalloc::Location;
use iced_x86::{Decoder, DecoderOptions, Instruction, OpKind};

/// Each instruction's name and operands, in lower case and with memory as `[base+index+offset]`.
fn disassemble(isa: Isa, emit: impl FnOnce(&mut Encoder)) -> String {
    let mut encoder = Encoder { isa, bytes: Vec::new() };
    emit(&mut encoder);
    let lines = Decoder::new(64, &encoder.bytes, DecoderOptions::NONE).into_iter().map(|found| {
        let operands: Vec<_> = (0..found.op_count()).map(|at| operand(&found, at)).collect();
        format!("{:?} {} {{{:?}}}", found.mnemonic(), operands.join(","), found.op_mask())
    });
    lines
        .collect::<Vec<_>>()
        .join("; ")
        .to_lowercase()
        .replace(" {none}", "")
        .replace("+none*1", "")
}

fn operand(instruction: &Instruction, at: u32) -> String {
    match instruction.op_kind(at) {
        OpKind::Register => format!("{:?}", instruction.op_register(at)),
        OpKind::Memory => format!(
            "[{:?}+{:?}*{}+{}]",
            instruction.memory_base(),
            instruction.memory_index(),
            instruction.memory_index_scale(),
            instruction.memory_displacement64(),
        ),
        OpKind::NearBranch64 => instruction.near_branch64().to_string(),
        _ => instruction.immediate(at).to_string(),
    }
}

#[test]
fn every_register_and_base_is_encoded() {
    for (isa, name) in [(Isa::Avx2, "ymm"), (Isa::Avx512, "zmm")] {
        let count = isa.register_count();
        for a in 0..count {
            let (b, c) = ((a * 3 + 1) % count, (a * 5 + 2) % count);
            let found = disassemble(isa, |code| {
                code.three_operands(forms::SUBPS, [a, b], Location::Register(c))
            });
            assert_eq!(found, format!("vsubps {name}{a},{name}{b},{name}{c}"));
        }
        for (base, pointer) in [
            (Base::Varying, "rax"),
            (Base::Constants, "rcx"),
            (Base::Uniform, "rdi"),
            (Base::Lanes, "r9"),
        ] {
            let place = Location::Memory(Address { base, index: 1000 });
            let found = disassemble(isa, |code| code.two_operands(forms::STORE, 9, place));
            assert_eq!(found, format!("vmovaps [{pointer}+64000],{name}9"));
        }
    }
}

#[test]
fn each_form_is_the_instruction_that_it_is_named_for() {
    macro_rules! named {
        ($($name:ident)*) => { vec![$((forms::$name, stringify!($name))),*] };
    }
    let common = named!(
        ADDPS SUBPS MULPS DIVPS MINPS MAXPS SQRTPS PCMPEQD PCMPGTD CVTTPS2DQ CVTDQ2PS CVTPS2PH
        CVTPH2PS PMOVZXWD PADDD PSUBD PMULLD PMINSD PMAXSD PMINUD PMAXUD PSLLVD PSRLVD PSRAVD
    );
    let fma = |order, negates_product, negates_addend| {
        forms::fma(order, FmaSigns { negates_product, negates_addend })
    };
    let varied: Vec<(Form, _)> = vec![
        (fma(FmaOrder::FirstTimesThird, false, false), "fmadd132ps"),
        (fma(FmaOrder::FirstTimesSecond, true, false), "fnmadd213ps"),
        (fma(FmaOrder::SecondTimesThird, false, true), "fmsub231ps"),
        (fma(FmaOrder::SecondTimesThird, true, true), "fnmsub231ps"),
        (forms::PSHUFD.with(1), "pshufd"),
        (forms::CMPLTPS, "cmpps"),
    ];
    let mut narrow = named!(PAND POR PXOR MOVMSKPS PACKUSDW PBROADCASTB);
    narrow.extend([
        (forms::ROUND_UP, "roundps"),
        (forms::PERMQ.with(8), "permq"),
        (forms::BLENDVPS.with(0), "blendvps"),
    ]);
    let mut wide = named!(PMOVDW PMOVM2D PMOVD2M BLENDMPS);
    wide.extend([
        (forms::ROUND_UP, "rndscaleps"),
        (forms::PAND, "pandd"),
        (forms::POR, "pord"),
        (forms::PXOR, "pxord"),
    ]);
    for (isa, own) in [(Isa::Avx2, narrow), (Isa::Avx512, wide)] {
        for &(form, name) in common.iter().chain(&varied).chain(&own) {
            let found = disassemble(isa, |code| code.two_operands(form, 1, Location::Register(2)));
            let is_alone = !found.contains(';');
            assert!(
                is_alone && found.starts_with(&format!("v{} ", name.to_lowercase())),
                "{name}: {found}"
            );
        }
    }
}

#[test]
fn a_routine_loops_over_its_units() {
    let routine = |code: &mut Encoder| {
        code.begin_routine();
        let top = code.begin_loop();
        code.find_unit_lanes();
        code.find_unit_registers();
        code.store_tested(1);
        code.end_loop(top);
        code.end_routine();
    };
    let (head, tail) = ("endbr64 ; mov r8d,esi; tzcnt eax,r8d", "blsr r8d,r8d; jne 7; ret ");
    let wide = "lea r9,[rdx+rax*2+0]; kmovw k3,[r9+0]; shl eax,6; add rax,rdi; kmovw [r9+32],k1";
    let narrow =
        "lea r9,[rdx+rax*1+0]; shl eax,5; add rax,rdi; vmovmskps r10d,ymm1; mov [r9+32],r10l";
    assert_eq!(disassemble(Isa::Avx512, routine), format!("{head}; {wide}; {tail}"));
    assert_eq!(disassemble(Isa::Avx2, routine), format!("{head}; {narrow}; {tail}"));
}
