//! The render passes of the shown frame.

use super::{bar, figure, images, milliseconds};
use crate::record::report::{ShownFrame, ShownPass};
use crate::record::take::Advised;
use maud::{Markup, html};
use std::collections::BTreeSet;
use tegula_recording::{Bytes, Count, Pass, PassEnd, ReportCounters};

const FRAMES_A_SECOND: u64 = 60;

pub fn section(frame: &ShownFrame, advice: &[Advised]) -> Markup {
    let counters = frame.totals.counters;
    let contexts = BTreeSet::from_iter(frame.passes.iter().map(|shown| shown.pass.context));
    let title = |pass: &Pass| {
        html! {
            @for group in &pass.groups { (group) " › " }
            (pass.framebuffer.trim_start_matches("the "))
            @if contexts.len() > 1 { " of context " (pass.context) }
        }
    };
    let busiest = frame.passes.iter().map(|shown| traffic(&shown.pass.counters)).max().unwrap_or(0);
    html! {
        section #passes {
            h2 { "Frame " (frame.number) }
            @if !frame.is_finished { p.notice { "The program never ended this frame. These passes had run." } }
            @if frame.totals.passes > frame.passes.len() as u64 {
                p.notice { "Only its first " (frame.passes.len()) " passes are shown." }
            }
            div.figures {
                (figure(Count(frame.totals.passes), "render passes"))
                (figure(Count(counters.draws), "draws"))
                (figure(Count(counters.primitives_in), "primitives"))
                (figure(Count(counters.fragments_shaded), "fragments shaded"))
                (figure(Bytes(traffic(&counters)), "bandwidth"))
                (figure(format!("{}/s", Bytes(FRAMES_A_SECOND * traffic(&counters))), "at 60 frames a second"))
            }
            @if frame.passes.len() > 1 {
                div.scrolls { table.overview {
                    tr {
                        th { "Pass" } th { "Size" } th { "Draws" } th { "Time" }
                        th { span.key.first {} "Loaded" } th { span.key.second {} "Stored" } th {}
                    }
                    @for (ShownPass { pass, .. }, number) in frame.passes.iter().zip(1..) {
                        @let ReportCounters { draws, bytes_loaded, bytes_stored, .. } = pass.counters;
                        tr {
                            td { a href={ "#pass-" (number) } { (number) ". " (title(pass)) } }
                            td { (pass.width) "×" (pass.height) }
                            td { (Count(draws)) }
                            td { (milliseconds(pass.milliseconds)) }
                            td { (Bytes(bytes_loaded)) }
                            td { (Bytes(bytes_stored)) }
                            td { (bar([bytes_loaded as f32, bytes_stored as f32], busiest as f32)) }
                        }
                    }
                } }
            }
            @for (shown, number) in frame.passes.iter().zip(1..) {
                @let advised = advice.iter().filter(|it| it.passes.contains(&shown.pass.id));
                article.pass id={ "pass-" (number) } {
                    h3 { (number) ". " (title(&shown.pass)) }
                    p.quiet { (shape(&shown.pass)) }
                    @for kind in BTreeSet::from_iter(advised.map(|it| it.advice.kind)) {
                        a.tag href="#advice" { (kind.title()) }
                    }
                    (pictures(shown))
                    (tables(&shown.pass))
                }
            }
        }
    }
}

fn traffic(counters: &ReportCounters) -> u64 {
    counters.bytes_loaded + counters.bytes_stored
}

fn shape(pass: &Pass) -> Markup {
    let call = &pass.ended_in;
    let end = match pass.end {
        PassEnd::Flush => format!("ended by {call}"),
        PassEnd::FramebufferChanged => "ended by drawing to another framebuffer".into(),
        PassEnd::Sampled => format!("ended by {call}, which sampled its attachment"),
        PassEnd::ImageAccessed => format!("ended by {call}, which needed its attachment"),
        PassEnd::MemoryBudget => "ended by outgrowing its memory".into(),
        PassEnd::SideEffects => format!("ended by {call}, whose shaders write memory"),
    };
    html! {
        (pass.width) "×" (pass.height)
        @if pass.layers > 1 { " · " (pass.layers) " layers, the first shown" }
        @if pass.samples > 1 { " · " (pass.samples) " samples" }
        " · " (milliseconds(pass.milliseconds)) " · " (end)
    }
}

/// The first attachment that was stored stands beside the heat maps, and the others beneath.
fn pictures(ShownPass { pass, pictures, .. }: &ShownPass) -> Markup {
    let stored = pass.attachments.iter().zip(&pictures.thumbnails);
    let mut thumbnails = stored.filter_map(|(attachment, thumbnail)| {
        let image = images::image(thumbnail.as_ref()?, &attachment.name);
        Some(html! { figure { (image) figcaption { span { (attachment.name) } } } })
    });
    let has_draws = pass.counters.draws > 0 && !pictures.overdraw.pixels.is_empty();
    let first = has_draws.then(|| thumbnails.next());
    let others = Vec::from_iter(thumbnails);
    html! {
        @if let Some(first) = first {
            div.pictures {
                (first.unwrap_or_default())
                (images::overdraw(pass, pictures))
                (images::tile_cost(pass, pictures))
            }
        }
        @if !others.is_empty() { div.pictures.small { @for other in others { (other) } } }
    }
}

fn tables(pass: &Pass) -> Markup {
    let counters = &pass.counters;
    let rows = [
        ("Draws", Count(counters.draws).to_string()),
        ("Fragments shaded", Count(counters.fragments_shaded).to_string()),
        ("Primitives", Count(counters.primitives_in).to_string()),
        ("Killed early", Count(counters.fragments_killed_early).to_string()),
        ("Culled", Count(counters.primitives_culled).to_string()),
        ("Texels read", Bytes(counters.texel_bytes).to_string()),
        ("Binned", Count(counters.primitives_binned).to_string()),
        ("Bandwidth", Bytes(traffic(counters)).to_string()),
    ];
    html! {
        div.tables {
            @if counters.draws > 0 { dl { @for (name, value) in rows { div { dt { (name) } dd { (value) } } } } }
            div.scrolls { table.attachments {
                tr { th { "Attachment" } th { "Start" } th { "Loaded" } th { "End" } th { "Stored" } }
                @for attachment in &pass.attachments {
                    tr {
                        td { (attachment.name) " " span.quiet { (attachment.format.trim_start_matches("GL_")) } }
                        td { (attachment.start) }
                        td { (Bytes(attachment.bytes_loaded)) }
                        td { (attachment.finish) }
                        td { (Bytes(attachment.bytes_stored)) }
                    }
                }
            } }
        }
    }
}
