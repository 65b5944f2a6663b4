//! The messages and the report, for scripts. `docs/tools.md` describes the keys.

use super::analysis::{Message, Place, Program, StageReport};
use super::text::CAVEAT;
use serde_json::{Value, json};
use tegula_raster::{DepthTiming, Visibility};

pub fn report(programs: &[Program]) -> Value {
    json!({
        "ok": programs.iter().all(Program::is_good),
        "note": CAVEAT,
        "programs": Value::from_iter(programs.iter().map(program)),
    })
}

fn program(program: &Program) -> Value {
    json!({
        "files": Value::from_iter(program.files.iter().map(|file| &**file)),
        "ok": program.is_good(),
        "linked": program.is_linked,
        "messages": Value::from_iter(program.messages.iter().map(message)),
        "stages": Value::from_iter(program.stages.iter().map(stage)),
    })
}

fn message(message: &Message) -> Value {
    let (file, place) = match &message.place {
        Place::Line(line, column) => (Some(&*line.file), Some((line, column))),
        Place::File(file) => (Some(&**file), None),
        Place::Link(_) => (None, None),
    };
    json!({
        "severity": message.severity.name(),
        "message": message.cause,
        "file": file,
        "line": place.map(|(line, _)| line.number),
        "column": place.map(|(_, column)| column),
        "source": place.map(|(line, _)| &line.text),
    })
}

fn stage(report: &StageReport) -> Value {
    let costs = &report.costs;
    let mut stage = json!({
        "file": &*report.file,
        "stage": report.stage.name(),
        "version": report.version,
        "arithmetic": { "operations": costs.arithmetic, "complex": costs.complex },
        "texture": { "lookups": costs.lookups },
        "varying": { "in": costs.words_in, "out": costs.words_out },
        "memory": { "loads": costs.loads, "stores": costs.stores, "atomics": costs.atomics },
        "tile_memory": { "reads": costs.tile_reads, "writes": costs.tile_writes },
        "control_flow": { "loops": costs.loops, "branches": costs.branches },
        "registers": { "peak": costs.registers, "array_words": costs.private_words },
        "uniform": {
            "per_draw": costs.per_draw,
            "per_batch": costs.per_batch,
            "words": costs.uniform_words,
            "branches": costs.uniform_branches,
            "outputs": costs.uniform_outputs,
        },
    });
    if let Some(fragment) = &report.fragment {
        stage["visibility"] = json!({
            "single_sampled": visibility(fragment.single_sampled),
            "multisampled": visibility(fragment.multisampled),
            "causes": fragment.causes,
            "runs_per_sample": fragment.runs_per_sample,
        });
    }
    for (representation, dump) in &report.dumps {
        stage["ir"][representation.name()] = dump.as_str().into();
    }
    stage
}

fn visibility(visibility: Visibility) -> Value {
    json!({
        "depth": match visibility.depth {
            DepthTiming::Early => "early",
            DepthTiming::EarlyTestLateWrite => "late-write",
            DepthTiming::Late => "late",
        },
        "hides_others": visibility.hides_others,
        "can_be_hidden": visibility.can_be_hidden,
    })
}
