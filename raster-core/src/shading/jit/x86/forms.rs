//! The vector instructions that routines use. Unless a comment says otherwise, a form's VEX and
//! EVEX encodings differ only in their prefix.

use crate::shading::jit::graph::FmaSigns;

/// An instruction's encoding, without its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    pub prefix: Prefix,
    pub map: Map,
    pub opcode: u8,
    pub immediate: Option<u8>,
    /// Whether the W bit is set.
    pub is_64_bit: bool,
    /// Whether the two sources may change places.
    pub commutes: bool,
    /// Whether the result goes to the register-or-memory operand.
    pub is_reversed: bool,
}

/// The mandatory prefix, numbered as the `pp` field encodes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Plain,
    X66,
    XF3,
}

/// The opcode map, numbered as the `mm` field encodes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Map {
    X0F = 1,
    X0F38,
    X0F3A,
}

use Map::*;
use Prefix::*;

const fn form(prefix: Prefix, map: Map, opcode: u8) -> Form {
    Form {
        prefix,
        map,
        opcode,
        immediate: None,
        is_64_bit: false,
        commutes: false,
        is_reversed: false,
    }
}

impl Form {
    /// Adds an immediate byte.
    pub const fn with(self, immediate: u8) -> Self {
        Self { immediate: Some(immediate), ..self }
    }

    const fn commuting(self) -> Self {
        Self { commutes: true, ..self }
    }

    const fn reversed(self) -> Self {
        Self { is_reversed: true, ..self }
    }
}

pub const LOAD: Form = form(Plain, X0F, 0x28);
pub const STORE: Form = form(Plain, X0F, 0x29).reversed();

pub const ADDPS: Form = form(Plain, X0F, 0x58).commuting();
pub const SUBPS: Form = form(Plain, X0F, 0x5c);
pub const MULPS: Form = form(Plain, X0F, 0x59).commuting();
pub const DIVPS: Form = form(Plain, X0F, 0x5e);
pub const MINPS: Form = form(Plain, X0F, 0x5d);
pub const MAXPS: Form = form(Plain, X0F, 0x5f);
pub const SQRTPS: Form = form(Plain, X0F, 0x51);

const ROUNDPS: Form = form(X66, X0F3A, 0x08);
pub const ROUND_TO_EVEN: Form = ROUNDPS.with(0);
pub const ROUND_DOWN: Form = ROUNDPS.with(1);
pub const ROUND_UP: Form = ROUNDPS.with(2);
pub const ROUND_TO_ZERO: Form = ROUNDPS.with(3);

// With EVEX, comparisons give a mask register.
const CMPPS: Form = form(Plain, X0F, 0xc2);
pub const CMPEQPS: Form = CMPPS.with(0x00).commuting();
pub const CMPLTPS: Form = CMPPS.with(0x11);
pub const CMPLEPS: Form = CMPPS.with(0x12);
pub const PCMPEQD: Form = form(X66, X0F, 0x76).commuting();
pub const PCMPGTD: Form = form(X66, X0F, 0x66);

pub const CVTTPS2DQ: Form = form(XF3, X0F, 0x5b);
pub const CVTDQ2PS: Form = form(Plain, X0F, 0x5b);
pub const CVTPS2PH: Form = form(X66, X0F3A, 0x1d).with(0).reversed();
pub const CVTPH2PS: Form = form(X66, X0F38, 0x13);
pub const PMOVZXWD: Form = form(X66, X0F38, 0x33);

pub const PADDD: Form = form(X66, X0F, 0xfe).commuting();
pub const PSUBD: Form = form(X66, X0F, 0xfa);
pub const PMULLD: Form = form(X66, X0F38, 0x40).commuting();
pub const PMINSD: Form = form(X66, X0F38, 0x39).commuting();
pub const PMAXSD: Form = form(X66, X0F38, 0x3d).commuting();
pub const PMINUD: Form = form(X66, X0F38, 0x3b).commuting();
pub const PMAXUD: Form = form(X66, X0F38, 0x3f).commuting();
pub const PAND: Form = form(X66, X0F, 0xdb).commuting();
pub const POR: Form = form(X66, X0F, 0xeb).commuting();
pub const PXOR: Form = form(X66, X0F, 0xef).commuting();
pub const PSLLVD: Form = form(X66, X0F38, 0x47);
pub const PSRLVD: Form = form(X66, X0F38, 0x45);
pub const PSRAVD: Form = form(X66, X0F38, 0x46);
pub const PSHUFD: Form = form(X66, X0F, 0x70);

// These forms exist only with EVEX.
pub const PMOVDW: Form = form(XF3, X0F38, 0x33).reversed();
pub const PMOVM2D: Form = form(XF3, X0F38, 0x38);
pub const PMOVD2M: Form = form(XF3, X0F38, 0x39);
pub const BLENDMPS: Form = form(X66, X0F38, 0x65);

// These forms are used only with VEX.
pub const MOVMSKPS: Form = form(Plain, X0F, 0x50);
pub const PACKUSDW: Form = form(X66, X0F38, 0x2b);
pub const PERMQ: Form = Form { is_64_bit: true, ..form(X66, X0F3A, 0x00) };
pub const PBROADCASTB: Form = form(X66, X0F38, 0x78);
/// The top four bits of the immediate name the register that holds the condition.
pub const BLENDVPS: Form = form(X66, X0F3A, 0x4a);

/// What a fused multiply-add does with its three operands, of which the first is also its result.
#[derive(Clone, Copy, Debug)]
pub enum FmaOrder {
    FirstTimesThird = 0x98,
    FirstTimesSecond = 0xa8,
    SecondTimesThird = 0xb8,
}

pub fn fma(order: FmaOrder, signs: FmaSigns) -> Form {
    let variant = 4 * u8::from(signs.negates_product) + 2 * u8::from(signs.negates_addend);
    form(X66, X0F38, order as u8 + variant)
}
