//! The frame report as one page. It has no script and loads nothing, and `html!` escapes every value.

mod chart;
mod images;
mod passes;

use super::report::{Report, Shader, ShownFrame, counted};
use super::take::Advised;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use tegula_recording::{Bytes, Count};

const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const LISTED_SHADERS: usize = 12;
const LISTED_OF_A_KIND: usize = 3;

pub fn render(report: &Report, shortfall: Option<&str>) -> String {
    let command = report.command.join(" ");
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Frame report: " (command) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header {
                    h1 { "Frame report" }
                    p { code { (command) } " " (report.ending) "." }
                    (notices(report, shortfall))
                }
                @if !report.frames.is_empty() { (chart::frame_times(report)) }
                @if report.process.is_some() { (advice(report)) }
                @if let Some(frame) = &report.frame {
                    (passes::section(frame, &report.advice))
                    @if !frame.shaders.is_empty() { (shaders(frame)) }
                }
                footer {
                    "Made by Tegula " (report.version) ", which renders tile by tile on the CPU. \
                    Bandwidth is what tiles load from attachments and store to them, uncompressed; \
                    a tile that is known to hold one clear value is not moved. \
                    Times are this machine's, and good only for comparing."
                }
            }
        }
    };
    page.into_string()
}

fn notices(report: &Report, shortfall: Option<&str>) -> Markup {
    html! {
        @if let Some(shortfall) = shortfall { p.notice { "Incomplete: " (shortfall) "." } }
        @match &report.process {
            None => p.notice { "It drew nothing on Tegula. Does its GL_RENDERER start with Tegula?" },
            Some(process) => @if !report.other_processes.is_empty() {
                details.notice {
                    summary {
                        "This is process " (process.id) ", " code { (process.command.join(" ")) } ". "
                        (counted(report.other_processes.len() as u64, "other", "others")) " drew too."
                    }
                    @for other in &report.other_processes {
                        p { code { (other.process.command.join(" ")) } ": " (counted(other.frames as u64, "frame", "frames")) }
                    }
                }
            },
        }
    }
}

fn advice(report: &Report) -> Markup {
    let occasion = |advised: &Advised| {
        let passes = report.frame.iter().flat_map(|frame| frame.passes.iter().zip(1..));
        let passes = passes.filter(|(shown, _)| advised.passes.contains(&shown.pass.id));
        html! {
            li {
                code { (advised.advice.call) } ": " (advised.advice.problem) ". "
                span.quiet {
                    @if advised.count == 1 { "Once, in" } @else { (Count(advised.count)) " times, from" }
                    " frame " (Count(advised.first_frame))
                    @for (_, number) in passes.take(8) { " · " a href={ "#pass-" (number) } { "pass " (number) } }
                }
            }
        }
    };
    html! {
        section #advice {
            h2 { "Advice" }
            @if report.advice.is_empty() { p.quiet { "None: nothing in this run matched the nine checks." } }
            @for kind in report.advice.chunk_by(|a, b| a.advice.kind == b.advice.kind) {
                @let (first, rest) = kind.split_at(kind.len().min(LISTED_OF_A_KIND));
                @let cures = std::collections::BTreeSet::from_iter(kind.iter().map(|it| &it.advice.cure));
                article.advice {
                    h3 { (kind[0].advice.kind.title()) }
                    ul { @for advised in first { (occasion(advised)) } }
                    @if !rest.is_empty() {
                        details {
                            summary { (rest.len()) " more" }
                            ul { @for advised in rest { (occasion(advised)) } }
                        }
                    }
                    @for cure in cures { p.cure { (cure) "." } }
                }
            }
        }
    }
}

fn shaders(frame: &ShownFrame) -> Markup {
    let total: f32 = frame.shaders.iter().map(|shader| shader.work.milliseconds()).sum();
    let (listed, rest) = frame.shaders.split_at(frame.shaders.len().min(LISTED_SHADERS));
    html! {
        section #shaders {
            h2 { "Costliest shaders" }
            p.quiet {
                "Processor time in frame " (frame.number) ": "
                span.key.first {} "vertices and binning, " span.key.second {} "fragments or compute. "
                "Open a row for the source."
            }
            @for shader in listed { (shader_row(shader, total)) }
            @if !rest.is_empty() { p.quiet { (rest.len()) " more are in report.json." } }
        }
    }
}

fn shader_row(Shader { name, work, stages }: &Shader, total: f32) -> Markup {
    html! {
        details.shader {
            summary {
                span.name { (name) }
                (bar([work.geometry_milliseconds, work.shading_milliseconds], total))
                span.time { (milliseconds(work.milliseconds())) }
                span.quiet {
                    @if stages.iter().any(|it| it.stage == "compute") {
                        (counted(work.calls, "dispatch", "dispatches")) " · "
                        (counted(work.invocations, "invocation", "invocations"))
                    } @else {
                        (counted(work.calls, "draw", "draws")) " · "
                        (counted(work.primitives, "primitive", "primitives")) " · "
                        (counted(work.invocations, "fragment", "fragments"))
                        @if work.texel_bytes > 0 { " · " (Bytes(work.texel_bytes)) " of texels" }
                    }
                }
            }
            @for stage in stages {
                h4 { (stage.stage) " shader" }
                pre { @for line in stage.source.lines() { span { (line) "\n" } } }
            }
        }
    }
}

/// Two amounts side by side, as parts of `whole`.
fn bar(amounts: [f32; 2], whole: f32) -> Markup {
    let width =
        |amount: f32| format!("width:{:.1}%", 100.0 * amount / whole.max(f32::MIN_POSITIVE));
    html! { span.bar { span.first style=(width(amounts[0])) {} span.second style=(width(amounts[1])) {} } }
}

fn figure(value: impl std::fmt::Display, meaning: &str) -> Markup {
    html! { div { b { (value) } span { (meaning) } } }
}

fn milliseconds(time: f32) -> String {
    let decimals = [9.995, 99.95].iter().filter(|&&limit| time < limit).count();
    format!("{time:.decimals$} ms")
}
