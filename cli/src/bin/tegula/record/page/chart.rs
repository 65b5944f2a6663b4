//! The times of all frames.

use super::{figure, milliseconds};
use crate::record::report::Report;
use maud::{Markup, html};
use tegula_recording::{Bytes, Count, Frame, FrameEnd};

/// Beyond this, a column stands for several frames, and shows their slowest.
const MOST_COLUMNS: usize = 240;
const FEWEST_COLUMNS: usize = 40;

pub fn frame_times(report: &Report) -> Markup {
    let frames = &report.frames[..];
    // The first frame has all the setting up.
    let steady = if frames.len() > 1 { &frames[1..] } else { frames };
    let mut times = Vec::from_iter(steady.iter().map(|frame| frame.milliseconds));
    times.sort_by(f32::total_cmp);
    let percentile = |percent: usize| times[(times.len() * percent).div_ceil(100) - 1];
    let traffic =
        |frame: &Frame| frame.totals.counters.bytes_loaded + frame.totals.counters.bytes_stored;
    let mean_traffic = steady.iter().map(traffic).sum::<u64>() / steady.len() as u64;
    let ended_by = match frames[frames.len() - 1].ended_by {
        FrameEnd::Swap => "eglSwapBuffers",
        FrameEnd::Finish => "glFinish",
        FrameEnd::Read => "glReadPixels",
        FrameEnd::Flush => "glFlush",
    };
    html! {
        section #frames {
            h2 { "Frame times" }
            p.quiet { "Each frame ends with " code { (ended_by) } "." }
            div.figures {
                (figure(Count(frames.len() as u64), if frames.len() == 1 { "frame" } else { "frames" }))
                (figure(milliseconds(frames[0].milliseconds), "first, with set-up"))
                @if frames.len() > 1 {
                    (figure(milliseconds(percentile(50)), "median of the rest"))
                    (figure(milliseconds(percentile(95)), "95th percentile"))
                    (figure(milliseconds(percentile(100)), "slowest"))
                    (figure(Bytes(mean_traffic), "mean bandwidth"))
                }
            }
            @if frames.len() > 1 {
                (columns(frames, percentile(95), report.frame.as_ref().map(|frame| frame.number)))
            }
        }
    }
}

/// The scale fits `usual`. Slower frames run off the top.
fn columns(frames: &[Frame], usual: f32, shown: Option<u64>) -> Markup {
    let each = frames.len().div_ceil(MOST_COLUMNS);
    let top = round_up(1.1 * usual);
    let column = |(index, group): (usize, &[Frame])| {
        let slowest = group.iter().max_by(|a, b| a.milliseconds.total_cmp(&b.milliseconds))?;
        let (whole, rendering) = (slowest.milliseconds, slowest.totals.render_milliseconds);
        let rect = |class: &str, time: f32| {
            let height = 100.0 * (time / top).min(1.0);
            html! { rect class=(class) x=(index) y=(format!("{:.1}", 100.0 - height)) width="0.85" height=(format!("{height:.1}")) {} }
        };
        Some(html! {
            g.shown[group.iter().any(|frame| Some(frame.number) == shown)] {
                title { "Frame " (slowest.number) ": " (milliseconds(whole)) ", " (milliseconds(rendering)) " in passes" }
                (rect("whole", whole)) (rect("rendering", rendering))
            }
        })
    };
    let width = frames.len().div_ceil(each).max(FEWEST_COLUMNS);
    html! {
        div.chart {
            span.quiet { (milliseconds(top)) }
            svg viewBox={ "0 0 " (width) " 100" } preserveAspectRatio="none" role="img" aria-label="The time of each frame" {
                @for column in frames.chunks(each).enumerate().filter_map(column) { (column) }
            }
        }
        p.quiet {
            span.key.second {} "in render passes " span.key.rest {} "in the program, the compiler and presenting "
            @if let Some(number) = shown { span.key.first {} "frame " (number) ", shown below" }
            @if each > 1 { " · each column is the slowest of " (each) " frames" }
        }
    }
}

/// To 1, 2 or 5 times a power of ten.
fn round_up(time: f32) -> f32 {
    let power = 10_f32.powf(time.max(0.01).log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= time).unwrap_or(10.0)
}
