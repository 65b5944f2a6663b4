//! The values of numbers (GLSL ES 3.20 sections 4.1.3 and 4.1.4).
//!
//! An error completes a sentence that starts with the number.

use glsl_lang_lexer::Token;

use crate::options::Version;

pub fn number(text: &[u8], version: Version) -> Result<Token, &'static str> {
    let is_hexadecimal = matches!(text, [b'0', b'x' | b'X', ..]);
    let (token, has_suffix) = if !is_hexadecimal && text.iter().any(|byte| b".eE".contains(byte)) {
        let (digits, has_suffix) = without_suffix(text, b'f');
        let value = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
        (Token::FloatConstant(value.ok_or("is not a valid number")?), has_suffix)
    } else {
        match integer(text)? {
            Integer { bits, is_unsigned: true } => (Token::UIntConstant(bits), true),
            Integer { bits, .. } => (Token::IntConstant(bits.cast_signed()), false),
        }
    };
    if has_suffix && version == Version::Es100 {
        return Err("has a suffix, which needs #version 300 es");
    }
    Ok(token)
}

/// An integer literal.
pub struct Integer {
    pub bits: u32,
    /// Whether the literal has the suffix `u` or `U`.
    pub is_unsigned: bool,
}

/// Parses a decimal, octal or hexadecimal integer.
pub fn integer(text: &[u8]) -> Result<Integer, &'static str> {
    let (text, is_unsigned) = without_suffix(text, b'u');
    let (digits, radix) = match text {
        [b'0', b'x' | b'X', digits @ ..] if !digits.is_empty() => (digits, 16),
        [b'0', ..] => (text, 8),
        _ => (text, 10),
    };
    let bits = digits.iter().try_fold(0_u32, |value, &digit| {
        let digit = char::from(digit).to_digit(radix).ok_or("is not a valid integer")?;
        let value = u64::from(value) * u64::from(radix) + u64::from(digit);
        u32::try_from(value).map_err(|_| "does not fit in 32 bits")
    })?;
    Ok(Integer { bits, is_unsigned })
}

fn without_suffix(text: &[u8], suffix: u8) -> (&[u8], bool) {
    match text {
        [digits @ .., last] if last.eq_ignore_ascii_case(&suffix) => (digits, true),
        _ => (text, false),
    }
}
