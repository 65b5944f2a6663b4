//! Turns instructions into x86-64 bytes.
//!
//! A routine is a C function of the register file (`rdi`), one bit for each live unit (`esi`), the
//! sets of lanes (`rdx`) and the constants (`rcx`). A unit is as many lanes as a register holds.

use super::Exchange;
use super::forms::{self, Form};
use crate::simd::Level;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Isa {
    Avx2,
    Avx512,
}

impl Isa {
    /// `None` for a level without native code, or one that this processor lacks.
    pub fn of(level: Level) -> Option<Self> {
        match Level::supported().find(|&supported| supported == level)? {
            Level::Portable => None,
            Level::Avx2 => Some(Self::Avx2),
            Level::Avx512 => Some(Self::Avx512),
        }
    }

    pub fn register_count(self) -> u8 {
        match self {
            Self::Avx2 => 16,
            Self::Avx512 => 32,
        }
    }
}

/// A vector or mask register, by number.
pub type Register = u8;

/// The general registers that point at things, by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    /// The register file, moved on to the present unit.
    Varying = 0,
    Constants = 1,
    Uniform = 7,
    /// The present unit's bits of the active lanes.
    Lanes = 9,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub base: Base,
    /// Counts whole vectors.
    pub index: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Register(Register),
    Memory(Address),
}

/// With AVX-512, a loop keeps its unit's active lanes in this mask register.
pub const ACTIVE_MASK: Register = 3;

pub struct Encoder {
    pub isa: Isa,
    pub bytes: Vec<u8>,
}

impl Encoder {
    /// Returns where the routine starts.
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

    /// Opens a loop over the live units, of which there must be one. Returns its top.
    pub fn begin_loop(&mut self, uses_lanes: bool) -> usize {
        let (lane_scale, unit_shift) = if self.isa == Isa::Avx512 { (0x40, 6) } else { (0, 5) };
        self.bytes.extend([0x41, 0x89, 0xf0]); // mov r8d, esi
        let top = self.bytes.len();
        self.bytes.extend([0xf3, 0x41, 0x0f, 0xbc, 0xc0]); // tzcnt eax, r8d
        if uses_lanes {
            self.bytes.extend([0x4c, 0x8d, 0x0c, 0x02 | lane_scale]); // lea r9, [rdx + rax * scale]
            if self.isa == Isa::Avx512 {
                self.bytes.extend([0xc4, 0xc1, 0x78, 0x90, ACTIVE_MASK << 3 | 1]); // kmovw k, [r9]
            }
        }
        self.bytes.extend([0xc1, 0xe0, unit_shift]); // shl eax, shift
        self.bytes.extend([0x48, 0x01, 0xf8]); // add rax, rdi
        top
    }

    pub fn end_loop(&mut self, top: usize) {
        self.bytes.extend([0xc4, 0xc2, 0x38, 0xf3, 0xc8]); // blsr r8d, r8d
        self.bytes.extend([0x0f, 0x85]); // jnz top
        let distance = (self.bytes.len() + 4 - top) as i32;
        self.bytes.extend((-distance).to_le_bytes());
    }

    /// Stores the unit's bits of the tested lanes: a mask register, or with AVX2 a vector's signs.
    pub fn store_tested(&mut self, register: Register) {
        let offset = std::mem::offset_of!(Exchange, tested) as u8;
        if self.isa == Isa::Avx512 {
            self.bytes.extend([0xc4, 0xc1, 0x78, 0x91, 0x41 | register << 3, offset]); // kmovw [r9 + offset], k
        } else {
            self.pair(forms::MOVMSKPS, 10, Operand::Register(register));
            self.bytes.extend([0x45, 0x88, 0x51, offset]); // mov [r9 + offset], r10b
        }
    }

    /// An instruction of two operands. `other` is the result if the form is reversed.
    pub fn pair(&mut self, form: Form, register: Register, other: Operand) {
        self.masked(form, [register, 0], other, 0);
    }

    pub fn triple(&mut self, form: Form, registers: [Register; 2], last: Operand) {
        self.masked(form, registers, last, 0);
    }

    /// Mask register zero stands for none.
    pub fn masked(
        &mut self,
        form: Form,
        [first, second]: [Register; 2],
        last: Operand,
        mask: Register,
    ) {
        let (mode, third) = match last {
            Operand::Register(register) => (0b11, register),
            Operand::Memory(address) => (0b10, address.base as u8),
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
        if let Operand::Memory(address) = last {
            self.bytes.extend((address.index * 64).to_le_bytes());
        }
        self.bytes.extend(form.immediate);
    }
}
