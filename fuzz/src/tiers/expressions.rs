//! Expressions of a given type, from templates.
//!
//! In a template, `F`, `I`, `U` and `B` after `$` stand for an expression of that scalar type and
//! the size of the result. A digit after them gives another size. `$T` is the result's type, and
//! `$N` the name of that.

use super::{Generator, Stage};

#[derive(Clone, Copy, PartialEq)]
pub struct Type {
    pub scalar: char,
    pub size: usize,
}

impl Type {
    fn name(self) -> String {
        let (scalar, prefix) = match self.scalar {
            'F' => ("float", ""),
            'I' => ("int", "i"),
            'U' => ("uint", "u"),
            _ => ("bool", "b"),
        };
        if self.size == 1 { scalar.into() } else { format!("{prefix}vec{}", self.size) }
    }
}

const ANY: &str = "($B1?$T:$T) $N($F) $N($I) $N($U) $N($B) mix($T,$T,$B)";
const NUMBERS: &str = "($T+$T) ($T-$T) ($T*$T) ($T/$T) (-$T) min($T,$T) max($T,$T) clamp($T,$T,$T)";
const FLOATS: &str = "($T*$T+$T) ($T-$T*$T) fma($T,$T,$T) abs($T) sign($T) floor($T) ceil($T) \
    trunc($T) round($T) roundEven($T) fract($T) mod($T,$T) mix($T,$T,$T) step($T,$T) \
    smoothstep($T,$T,$T) sqrt($T) inversesqrt($T) exp($T) exp2($T) log($T) log2($T) pow($T,$T) \
    sin($T) cos($T) tan($T) asin($T) atan($T,$T) tanh($T) asinh($T) normalize($T) reflect($T,$T) \
    refract($T,$T,$F1) ldexp($T,$I) intBitsToFloat($I) ($T*dot($F3,$F3)) ($T/length($F2)) \
    $N(matrix*$F4) $N(matrix[$I1^zero]) $N(given[$I1&1]) $N(floats[$I1^zero]) \
    $N(table[$I1^zero]) $N(texture(image,$F2)) $N(textureLod(image,$F2,$F1)) \
    $N(texelFetch(image,$I2,$I1)) $N(unpackUnorm4x8($U1)) $N(unpackHalf2x16($U1).xyxy)";
const DERIVATIVES: &str = "dFdx($T) dFdy($T) fwidth($T)";
const INTEGERS: &str = "($T%$T) ($T&$T) ($T|$T) ($T^$T) (~$T) ($T<<$I) ($T>>$U) \
    bitfieldReverse($T) bitfieldExtract($T,$I1,$I1) bitfieldInsert($T,$T,$I1,$I1) \
    $N(bitCount($T)) $N(findMSB($T)) $N(findLSB($T)) $N(floatBitsToInt(number($F))) $N(abs($I)) \
    $N(integers[$I1^zero]) $N(packHalf2x16(number($F2))) $N(packSnorm4x8($F4))";
const BOOLEANS: &str = "isnan($F) isinf($F)";
const CONDITIONS: &str = "($F<$F) ($F<=$F) ($F==$F) ($F3!=$F3) ($I<$I) ($I2==$I2) ($U>=$U) \
    ($T&&$T) ($T||$T) ($T^^$T) (!$T) any($B3) all($B2)";
const COMPARISONS: &str = "lessThan($F,$F) equal($I,$I) greaterThanEqual($U,$U) not($T)";

impl Generator<'_> {
    pub(super) fn any_type(&mut self) -> Type {
        let scalar = self.choices.pick(&['F', 'F', 'F', 'I', 'U', 'B']);
        Type { scalar, size: self.choices.pick(&[1, 1, 2, 3, 4]) }
    }

    /// Fills in a template, with expressions that nest at most `depth` deep.
    pub(super) fn fill(&mut self, template: &str, ty: Type, depth: usize) -> String {
        let mut pieces = template.split('$');
        let mut text = String::from_iter(pieces.next());
        for piece in pieces {
            let (letter, mut rest) = (char::from(piece.as_bytes()[0]), &piece[1..]);
            let mut size = ty.size;
            if let Some(digit) = rest.chars().next().and_then(|it| it.to_digit(10)) {
                (size, rest) = (digit as usize, &rest[1..]);
            }
            text += &match letter {
                'N' => ty.name(),
                'T' => self.expression(ty, depth),
                scalar => self.expression(Type { scalar, size }, depth),
            };
            text += rest;
        }
        text
    }

    fn expression(&mut self, ty: Type, depth: usize) -> String {
        if depth == 0 || self.choices.below(4) == 0 {
            return if self.choices.one_in(4) { self.constant(ty) } else { self.variable(ty) };
        }
        let derivatives = if self.stage == Stage::Fragment { DERIVATIVES } else { FLOATS };
        let templates = self.choices.pick(&match ty.scalar {
            'F' => [NUMBERS, NUMBERS, FLOATS, FLOATS, FLOATS, ANY, derivatives],
            'I' | 'U' => [NUMBERS, NUMBERS, NUMBERS, INTEGERS, INTEGERS, INTEGERS, ANY],
            _ => {
                let tests = if ty.size == 1 { CONDITIONS } else { COMPARISONS };
                [tests, tests, tests, tests, tests, BOOLEANS, ANY]
            }
        });
        let template = self.choices.among(templates);
        self.fill(template, ty, depth - 1)
    }

    /// Returns an expression that can be assigned to.
    pub(super) fn variable(&mut self, ty: Type) -> String {
        let (number, first) = (self.choices.below(3), self.choices.below(4));
        format!("{}{number}.{}", ty.scalar, &"xyzwxyz"[first..][..ty.size])
    }

    fn constant(&mut self, ty: Type) -> String {
        let value = match ty.scalar {
            'F' => format!("uintBitsToFloat({:#x}u)", self.choices.float().to_bits()),
            _ if self.choices.one_in(4) => format!("{:#x}", self.choices.word()),
            _ => self.choices.among("0 1 2 3 -1 7 31 32 0x7fffffff 0x80000000").into(),
        };
        format!("{}({value})", ty.name())
    }
}
