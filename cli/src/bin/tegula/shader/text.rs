//! The messages and the report, for people.

use super::analysis::{FragmentReport, Message, Place, Program, StageReport};
use std::io::{Result, Write};
use tegula_raster::{Costs, DepthTiming, Visibility};

/// Of a longer line, only this many characters around the column are shown.
const SHOWN_CHARACTERS: usize = 160;

pub const CAVEAT: &str = "The counts are of Tegula's own code, with each loop's body counted once. They are not Mali cycles.";

pub fn message(message: &Message, output: &mut impl Write) -> Result<()> {
    let (severity, cause) = (message.severity.name(), &message.cause);
    let (line, column) = match &message.place {
        Place::Line(line, column) => (line, *column),
        Place::File(file) => return writeln!(output, "{file}: {severity}: {cause}"),
        Place::Link(files) => {
            return writeln!(output, "{}: {severity}: cannot link: {cause}", files.join(", "));
        }
    };
    writeln!(output, "{}:{}:{column}: {severity}: {cause}", line.file, line.number)?;
    let length = line.text.chars().count();
    let skipped =
        column.saturating_sub(SHOWN_CHARACTERS / 2).min(length.saturating_sub(SHOWN_CHARACTERS));
    let printable =
        |it: char| if it.is_control() && it != '\t' { char::REPLACEMENT_CHARACTER } else { it };
    let shown: String =
        line.text.chars().skip(skipped).take(SHOWN_CHARACTERS).map(printable).collect();
    let before = shown.chars().take(column - 1 - skipped);
    let indent: String = before.map(|it| if it == '\t' { it } else { ' ' }).collect();
    let number = format!("{:5}", line.number);
    writeln!(output, "{number} | {shown}\n{:width$} | {indent}^", "", width = number.len())
}

pub fn report(programs: &[Program], output: &mut impl Write) -> Result<()> {
    let mut has_counts = false;
    for program in programs {
        for stage in &program.stages {
            for (representation, dump) in &stage.dumps {
                writeln!(output, "// {}: {} IR\n{dump}", stage.file, representation.name())?;
            }
            if stage.dumps.is_empty() {
                stage_report(stage, program.is_linked, output)?;
                has_counts = true;
            }
        }
    }
    if has_counts { writeln!(output, "{CAVEAT}") } else { Ok(()) }
}

fn stage_report(report: &StageReport, is_linked: bool, output: &mut impl Write) -> Result<()> {
    let StageReport { file, stage, version, .. } = report;
    let (major, minor) = (version / 100, version % 100);
    let alone = if is_linked { "" } else { ", without its program's other stages" };
    writeln!(output, "{file}: {} shader, GLSL ES {major}.{minor:02}{alone}", stage.name())?;
    let fragment = report.fragment.iter().flat_map(fragment_rows);
    for (title, text) in
        cost_rows(&report.costs, report.fragment.is_some()).into_iter().chain(fragment)
    {
        writeln!(output, "  {title:17}{text}")?;
    }
    writeln!(output)
}

fn count(number: u32, one: &str) -> String {
    let ending = match number {
        1 => "",
        _ if one.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{number} {one}{ending}")
}

type Row = (&'static str, String);

fn cost_rows(costs: &Costs, is_fragment: bool) -> Vec<Row> {
    let words = |number| count(number, "word");
    let mut rows = vec![
        (
            "Arithmetic",
            format!("{}, {} of them complex", count(costs.arithmetic, "operation"), costs.complex),
        ),
        ("Texture", count(costs.lookups, "lookup")),
        ("Varying", format!("{} in, {} out", words(costs.words_in), costs.words_out)),
        (
            "Memory",
            [(costs.loads, "load"), (costs.stores, "store"), (costs.atomics, "atomic")]
                .map(|(number, one)| count(number, one))
                .join(", "),
        ),
    ];
    if is_fragment {
        rows.push((
            "Tile memory",
            format!("{} read, {} written", words(costs.tile_reads), costs.tile_writes),
        ));
    }
    rows.extend([
        (
            "Control flow",
            format!("{}, {}", count(costs.loops, "loop"), count(costs.branches, "branch")),
        ),
        (
            "Registers",
            format!("{} at most, and {} of arrays", costs.registers, words(costs.private_words)),
        ),
        (
            "Uniform",
            format!(
                "{} once a draw, {} once a batch; {} read; {}; {}",
                count(costs.per_draw, "operation"),
                costs.per_batch,
                words(costs.uniform_words),
                count(costs.uniform_branches, "branch"),
                count(costs.uniform_outputs, "output"),
            ),
        ),
    ]);
    rows
}

fn fragment_rows(report: &FragmentReport) -> Vec<Row> {
    let row = |title, describe: fn(Visibility) -> &'static str| match [
        report.single_sampled,
        report.multisampled,
    ]
    .map(describe)
    {
        [single, multiple] if single == multiple => (title, single.to_owned()),
        [single, multiple] => (title, format!("{single}; with multisampling, {multiple}")),
    };
    let mut rows = vec![
        row("Early depth", |visibility| match visibility.depth {
            DepthTiming::Early => "on",
            DepthTiming::EarlyTestLateWrite => "tested early, but written after shading",
            DepthTiming::Late => "off",
        }),
        row("Hidden surfaces", |it| match (it.hides_others, it.can_be_hidden) {
            (true, _) => "removed",
            (false, true) => "its own are removed, but it hides no others",
            (false, false) => "not removed",
        }),
    ];
    if !report.causes.is_empty() {
        rows.push(("Because it", report.causes.join(", ")));
    }
    if report.runs_per_sample {
        rows.push(("Multisampling", "it runs once a sample".into()));
    }
    rows
}
