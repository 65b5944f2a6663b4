//! Formats amounts for people to read.

use std::fmt;

/// Displays a number of bytes to three digits, in powers of 1000.
pub struct Bytes(pub u64);

/// Displays a number with commas between the thousands.
pub struct Count(pub u64);

impl fmt::Display for Bytes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut amount, mut unit) = (self.0 as f64, "B");
        for larger in ["kB", "MB", "GB", "TB"] {
            if amount >= 999.5 {
                (amount, unit) = (amount / 1000.0, larger);
            }
        }
        let decimals =
            [9.995, 99.95].iter().filter(|&&limit| unit != "B" && amount < limit).count();
        write!(formatter, "{amount:.decimals$} {unit}")
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 / 1000 {
            0 => write!(formatter, "{}", self.0),
            thousands => write!(formatter, "{},{:03}", Self(thousands), self.0 % 1000),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_round_into_the_next_unit() {
        let bytes = [0, 999, 1000, 16_384, 999_499, 999_500].map(|it| Bytes(it).to_string());
        assert_eq!(bytes, ["0 B", "999 B", "1.00 kB", "16.4 kB", "999 kB", "1.00 MB"]);
        let counts = [0, 999, 1_002_030].map(|it| Count(it).to_string());
        assert_eq!(counts, ["0", "999", "1,002,030"]);
    }
}
