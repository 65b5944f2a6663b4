//! Puts what the renderer found into the terms of a recording.

use super::sites::{PassSite, ProgramSite};
use crate::gl;
use std::time::Duration;
use tegula_raster::PassEnd;
use tegula_raster::inspection::{
    self, AttachmentDetail, AttachmentRole, LoadOp, PassDetail, StoreOp,
};
use tegula_recording::{self as recording, Attachment, Counters, Pass, PassPictures, Picture};
use tegula_recording::{Program, ShaderWork, Totals};
use tegula_shader::Stage;

pub fn milliseconds(time: Duration) -> f32 {
    time.as_secs_f32() * 1000.0
}

pub fn role_name(role: AttachmentRole) -> String {
    match role {
        AttachmentRole::Color(index) => format!("colour {index}"),
        AttachmentRole::Depth => "depth".into(),
        AttachmentRole::Stencil => "stencil".into(),
        AttachmentRole::DepthStencil => "depth and stencil".into(),
        AttachmentRole::LocalStorage => "local storage".into(),
    }
}

pub fn totals(pass: &PassDetail, site: &PassSite) -> Totals {
    let counted = pass.report.counters;
    let counters = Counters {
        draws: site.draws.iter().filter(|draw| !draw.is_continued).count() as u64,
        primitives_in: counted.primitives_in,
        primitives_culled: counted.primitives_culled,
        primitives_binned: counted.primitives_binned,
        fragments_shaded: counted.fragments_shaded,
        fragments_killed_early: counted.fragments_killed_early,
        bytes_loaded: counted.bytes_loaded,
        bytes_stored: counted.bytes_stored,
        texel_bytes: counted.texel_bytes,
    };
    Totals { passes: 1, render_milliseconds: milliseconds(pass.time), counters }
}

/// Pixel local storage is left out unless it had to leave the tile.
fn listed(pass: &PassDetail) -> impl Iterator<Item = &AttachmentDetail> {
    let attachments = pass.attachments.iter();
    attachments.filter(|it| {
        it.role != AttachmentRole::LocalStorage || it.bytes_loaded + it.bytes_stored > 0
    })
}

pub fn pass(
    context: u32,
    (pass, site): (&PassDetail, &PassSite),
    call: &str,
    mut program_id: impl FnMut(&ProgramSite) -> u64,
) -> Pass {
    let mut shaders = Vec::new();
    for (draw, site) in pass.draws.iter().zip(&site.draws) {
        let work = ShaderWork {
            program: program_id(&site.program),
            calls: (!site.is_continued).into(),
            primitives: draw.primitives,
            invocations: draw.fragments.shaded,
            texel_bytes: draw.fragments.texel_bytes,
            geometry_milliseconds: milliseconds(draw.geometry_time),
            shading_milliseconds: milliseconds(draw.fragments.shading_time),
        };
        work.add_to(&mut shaders);
    }
    let framebuffer = &pass.framebuffer;
    let (width, height, layers) =
        (framebuffer.width, framebuffer.height, framebuffer.layers.count());
    let pixels = u64::from(width * height) * u64::from(layers);
    let passed: u64 = pass.draws.iter().map(|draw| draw.fragments.passed).sum();
    Pass {
        id: site.id,
        context,
        framebuffer: site.name.clone(),
        groups: site.groups.iter().map(|name| String::from_utf8_lossy(name).into()).collect(),
        width,
        height,
        layers,
        samples: framebuffer.samples,
        end: end(pass.report.end),
        ended_in: call.into(),
        milliseconds: milliseconds(pass.time),
        counters: totals(pass, site).counters,
        mean_overdraw: passed as f32 / pixels.max(1) as f32,
        max_overdraw: pass.heat.as_ref().map_or(0, |heat| heat.max_overdraw),
        attachments: listed(pass).map(|it| attachment(it, framebuffer.samples)).collect(),
        shaders,
    }
}

fn end(end: PassEnd) -> recording::PassEnd {
    match end {
        PassEnd::Flush => recording::PassEnd::Flush,
        PassEnd::FramebufferChanged => recording::PassEnd::FramebufferChanged,
        PassEnd::Sampled => recording::PassEnd::Sampled,
        PassEnd::ImageAccessed => recording::PassEnd::ImageAccessed,
        PassEnd::MemoryBudget => recording::PassEnd::MemoryBudget,
        PassEnd::SideEffects => recording::PassEnd::SideEffects,
    }
}

fn attachment(detail: &AttachmentDetail, samples: u32) -> Attachment {
    let layout = detail.attachment.image.layout();
    let start = match detail.load_op {
        LoadOp::Unused => "unused",
        LoadOp::Clear => "clear",
        LoadOp::Invalidate => "invalidate",
        LoadOp::Load { .. } => "load",
    };
    let finish = match detail.store_op {
        StoreOp::Unchanged => "unchanged",
        StoreOp::Store if layout.samples < samples => "resolve",
        StoreOp::Store => "store",
        StoreOp::Invalidate => "invalidate",
    };
    let sized = crate::images::sized_format_of(layout.format);
    Attachment {
        name: role_name(detail.role),
        format: sized.map_or(format!("{:?}", layout.format), |it| gl::Name(it).to_string()),
        start: start.into(),
        finish: finish.into(),
        bytes_loaded: detail.bytes_loaded,
        bytes_stored: detail.bytes_stored,
    }
}

pub fn picture<T: Copy, U>(from: &inspection::Picture<T>, convert: fn(T) -> U) -> Picture<U> {
    let pixels = from.pixels.iter().copied().map(convert).collect();
    Picture { width: from.width, height: from.height, pixels }
}

pub fn pictures(pass: &PassDetail) -> PassPictures {
    let Some(heat) = &pass.heat else { return PassPictures::default() };
    let thumbnail = |it: &AttachmentDetail| Some(picture(it.thumbnail.as_ref()?, |color| color));
    PassPictures {
        thumbnails: listed(pass).map(thumbnail).collect(),
        overdraw: picture(&heat.overdraw, |count| count),
        tile_size: heat.tile_size,
        tile_microseconds: picture(&heat.tile_times, |time| 1000.0 * milliseconds(time)),
    }
}

pub fn program(id: u64, site: &ProgramSite) -> Program {
    let mut sources = site.sources.clone();
    sources.sort_by_key(|&(stage, _)| stage as u8);
    let stage = |(stage, source): &(Stage, std::sync::Arc<[u8]>)| recording::Stage {
        stage: stage.name().into(),
        source: String::from_utf8_lossy(source).into(),
    };
    Program { id, name: site.name.clone(), stages: sources.iter().map(stage).collect() }
}
