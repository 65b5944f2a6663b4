//! Turns instructions into x86-64 bytes.
//!
//! A routine receives the register file in `rdi`, the live units in `esi`, the sets of lanes in
//! `rdx` and the constants in `rcx`. A loop counts down the units that are left in `r8d`.

use super::Isa;
use super::forms::{self, Form};
use crate::shading::jit::RoutineLanes;
use crate::shading::jit::graph::Base;
use crate::shading::jit::regalloc::{Location, Register};
use crate::simd::Vector;

/// Returns the number of the general register that holds a base.
fn pointer_register(base: Base) -> u8 {
    match base {
        Base::Varying => 0,   // rax
        Base::Constants => 1, // rcx
        Base::Uniform => 7,   // rdi
        Base::Lanes => 9,     // r9
    }
}

/// As a write mask, `k0` means that all lanes are written.
pub const NO_MASK: Register = 0;
/// With AVX-512, a loop keeps its unit's active lanes in this mask register.
pub const ACTIVE_MASK: Register = 3;

pub struct Encoder {
    pub isa: Isa,
    pub bytes: Vec<u8>,
}

impl Encoder {
    /// Aligns the code, and returns the offset at which the routine starts.
    pub fn begin_routine(&mut self) -> usize {
        const INT3: u8 = 0xcc;
        self.bytes.resize(self.bytes.len().next_multiple_of(16), INT3);
        let start = self.bytes.len();
        self.bytes.extend([0xf3, 0x0f, 0x1e, 0xfa]); // endbr64
        start
    }

    pub fn end_routine(&mut self) {
        self.bytes.push(0xc3); // ret
    }

    /// Opens a loop that has the number of each live unit in `eax`, and returns the loop's top.
    pub fn begin_loop(&mut self) -> usize {
        self.bytes.extend([0x41, 0x89, 0xf0]); // mov r8d, esi
        let top = self.bytes.len();
        self.bytes.extend([0xf3, 0x41, 0x0f, 0xbc, 0xc0]); // tzcnt eax, r8d
        top
    }

    /// Sets [`Base::Lanes`], and with AVX-512 also [`ACTIVE_MASK`], from the unit's number.
    pub fn find_unit_lanes(&mut self) {
        match self.isa {
            Isa::Avx2 => self.bytes.extend([0x4c, 0x8d, 0x0c, 0x02]), // lea r9, [rdx + rax]
            Isa::Avx512 => {
                self.bytes.extend([0x4c, 0x8d, 0x0c, 0x42]); // lea r9, [rdx + rax * 2]
                self.bytes.extend([0xc4, 0xc1, 0x78, 0x90, ACTIVE_MASK << 3 | 1]); // kmovw k, [r9]
            }
        }
    }

    /// Turns the unit's number into [`Base::Varying`].
    pub fn find_unit_registers(&mut self) {
        let unit_bytes: u8 = if self.isa == Isa::Avx512 { 64 } else { 32 };
        self.bytes.extend([0xc1, 0xe0, unit_bytes.ilog2() as u8]); // shl eax, log2(unit_bytes)
        self.bytes.extend([0x48, 0x01, 0xf8]); // add rax, rdi
    }

    pub fn end_loop(&mut self, top: usize) {
        self.bytes.extend([0xc4, 0xc2, 0x38, 0xf3, 0xc8]); // blsr r8d, r8d
        self.bytes.extend([0x0f, 0x85]); // jnz top
        let distance = (self.bytes.len() + 4 - top) as i32;
        self.bytes.extend((-distance).to_le_bytes());
    }

    /// Stores the unit's bits of the tested lanes, from a mask register or, with AVX2, from the
    /// signs of a vector.
    pub fn store_tested(&mut self, register: Register) {
        let offset = std::mem::offset_of!(RoutineLanes, tested) as u8;
        if self.isa == Isa::Avx512 {
            // kmovw [r9 + offset], k
            self.bytes.extend([0xc4, 0xc1, 0x78, 0x91, 0x41 | register << 3, offset]);
        } else {
            self.two_operands(forms::MOVMSKPS, 10, Location::Register(register));
            self.bytes.extend([0x45, 0x88, 0x51, offset]); // mov [r9 + offset], r10b
        }
    }

    /// Encodes an instruction whose result is `register`, or `other` if the form is reversed.
    pub fn two_operands(&mut self, form: Form, register: Register, other: Location) {
        self.masked(form, [register, 0], other, NO_MASK);
    }

    /// Encodes an instruction whose `registers` are its result and its first source.
    pub fn three_operands(&mut self, form: Form, registers: [Register; 2], last: Location) {
        self.masked(form, registers, last, NO_MASK);
    }

    /// Encodes any vector instruction: with a three-byte VEX prefix for AVX2, and with an EVEX
    /// prefix and the write mask `mask` for AVX-512.
    pub fn masked(
        &mut self,
        form: Form,
        [first, second]: [Register; 2],
        last: Location,
        mask: Register,
    ) {
        let (mode, third) = match last {
            Location::Register(register) => (0b11, register),
            Location::Memory(address) => (0b10, pointer_register(address.base)),
        };
        // The high bits of register numbers are stored inverted.
        let high = |register: Register, bit: u8| !register >> bit & 1;
        let extensions =
            high(first, 3) << 7 | high(third, 4) << 6 | high(third, 3) << 5 | form.map as u8;
        let selectors =
            u8::from(form.is_64_bit) << 7 | (!second & 15) << 3 | 0b100 | form.prefix as u8;
        match self.isa {
            Isa::Avx2 => self.bytes.extend([0xc4, extensions, selectors]),
            Isa::Avx512 => {
                const FULL_WIDTH: u8 = 0x40;
                let tail = FULL_WIDTH | high(second, 4) << 3 | mask;
                self.bytes.extend([0x62, extensions | high(first, 4) << 4, selectors, tail]);
            }
        }
        self.bytes.extend([form.opcode, mode << 6 | (first & 7) << 3 | third & 7]);
        if let Location::Memory(address) = last {
            self.bytes.extend((address.index * size_of::<Vector>() as u32).to_le_bytes());
        }
        self.bytes.extend(form.immediate);
    }
}
