//! `tegula demo --counters`: a line for each render pass.

use std::io::{self, Write};
use tegula::{Counters, PassReport};

/// The two lines of a heading, and the value under it.
type Column = ([&'static str; 2], fn(&Counters) -> u64);

const COLUMNS: [Column; 8] = [
    (["primitives", "in"], |counters| counters.primitives_in),
    (["", "culled"], |counters| counters.primitives_culled),
    (["", "binned"], |counters| counters.primitives_binned),
    (["fragments", "shaded"], |counters| counters.fragments_shaded),
    (["", "killed"], |counters| counters.fragments_killed_early),
    (["bytes", "loaded"], |counters| counters.bytes_loaded),
    (["", "stored"], |counters| counters.bytes_stored),
    (["", "of texels"], |counters| counters.texel_bytes),
];

pub fn print(passes: &[PassReport], output: &mut impl Write) -> io::Result<()> {
    let mut line = |first: &str, cells: [String; COLUMNS.len()], last: &str| {
        let cells = cells.map(|cell| format!("{cell:>11}")).concat();
        writeln!(output, "{}", format!("{first:10}{cells}  {last}").trim_end())
    };
    line("", COLUMNS.map(|(heading, _)| heading[0].into()), "")?;
    line("pass", COLUMNS.map(|(heading, _)| heading[1].into()), "ended by")?;
    let cells = |counters| COLUMNS.map(|(_, value)| value(&counters).to_string());
    let mut total = Counters::default();
    for &PassReport { width, height, end, counters } in passes {
        line(&format!("{width}x{height}"), cells(counters), &format!("{end:?}"))?;
        total += counters;
    }
    line("total", cells(total), "")
}
