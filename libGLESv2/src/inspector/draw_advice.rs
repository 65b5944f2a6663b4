//! Advice on the draws within one render pass.

use super::Finding;
use super::annotations::{DrawAnnotation, PassAnnotation};
use crate::context::Context;
use crate::gl;
use tegula_raster::inspection::{DrawDetail, PassDetail};
use tegula_recording::{AdviceKind, Count};

/// These three thresholds are the least work that is worth advice.
const MIN_FRAGMENTS: u64 = 1024;
const MIN_TRIANGLES: u64 = 256;
const MIN_CALLS: u64 = 200;
/// Below this size, a triangle's vertices and helper invocations cost more than its pixels.
const MIN_PIXELS_PER_TRIANGLE: u64 = 8;
/// A draw of more primitives gains little from joining another.
const MAX_SMALL_DRAW_PRIMITIVES: u64 = 256;
/// The share of hidden fragments from which the order of draws is blamed. A closed mesh that is
/// drawn without culling hides about a third of its own fragments.
const HIDDEN_PERCENT: u64 = 40;

type Draws<'a> = [(&'a DrawDetail, &'a DrawAnnotation)];

/// Applies every rule of this file to a finished render pass.
pub fn review(
    context: &Context,
    pass: &PassDetail,
    annotation: &PassAnnotation,
    findings: &mut Vec<Finding>,
) {
    let draws = Vec::from_iter(pass.draws.iter().zip(&annotation.draws));
    let found = (no_mipmaps(context, &draws).into_iter())
        .chain(tiny_triangles(&draws))
        .chain(back_to_front(&draws, annotation))
        .chain(many_draws(&draws));
    findings.extend(found.map(|finding| finding.in_pass(annotation)));
}

/// Adds up amounts by subject, which is the name of a texture or a program. Each item is a subject,
/// a draw and its amounts, and each sum keeps the first draw of its subject.
fn sums<'a, const N: usize>(
    amounts: impl Iterator<Item = (u32, &'a DrawAnnotation, [u64; N])>,
) -> impl Iterator<Item = (u32, &'a DrawAnnotation, [u64; N])> {
    let mut sums = std::collections::BTreeMap::new();
    for (subject, annotation, amounts) in amounts {
        let (_, sum) = sums.entry(subject).or_insert((annotation, [0; N]));
        *sum = std::array::from_fn(|index| sum[index] + amounts[index]);
    }
    sums.into_iter().map(|(subject, (annotation, sum))| (subject, annotation, sum))
}

fn no_mipmaps(context: &Context, draws: &Draws) -> Vec<Finding> {
    let minified = draws.iter().flat_map(|&(draw, annotation)| {
        let mostly = draw.fragments.lookups.iter().filter(|it| 2 * it.minified > it.count);
        mostly.filter_map(move |it| {
            Some((*annotation.textures.get(it.slot)?, annotation, [it.minified]))
        })
    });
    let advise = |(texture, annotation, [minified]): (u32, &DrawAnnotation, [u64; 1])| {
        let problem = format!(
            "{} has no mipmaps in use, and {} lookups of {} step over more than two texels a pixel",
            context.describe(gl::TEXTURE, texture),
            Count(minified),
            annotation.program.name,
        );
        let cure =
            "Call glGenerateMipmap, and set GL_TEXTURE_MIN_FILTER to GL_LINEAR_MIPMAP_NEAREST";
        Finding::new(AdviceKind::NoMipmaps, texture, annotation.call, problem, cure)
    };
    sums(minified).filter(|&(.., [minified])| minified >= MIN_FRAGMENTS).map(advise).collect()
}

fn tiny_triangles(draws: &Draws) -> Vec<Finding> {
    let tiny = draws.iter().filter_map(|&(draw, annotation)| {
        let (pixels, binned) =
            (draw.fragments.passed + draw.fragments.failed, draw.primitives_binned);
        let is_tiny = draw.is_of_triangles && pixels < MIN_PIXELS_PER_TRIANGLE * binned;
        is_tiny.then_some((
            annotation.program.subject,
            annotation,
            [draw.primitives.max(binned), binned, pixels],
        ))
    });
    let advise =
        |(program, annotation, [drawn, binned, pixels]): (u32, &DrawAnnotation, [u64; 3])| {
            let problem = format!(
                "{} triangles of {} cover {:.1} pixels each on average",
                Count(binned),
                annotation.program.name,
                pixels as f64 / binned as f64,
            );
            let cure = "Draw a simpler mesh at this distance, with 10 pixels a triangle or more";
            // The smallest triangles cover no sample, and are not binned.
            (drawn >= MIN_TRIANGLES && binned >= MIN_TRIANGLES / 8).then(|| {
                Finding::new(AdviceKind::TinyTriangles, program, annotation.call, problem, cure)
            })
        };
    sums(tiny).filter_map(advise).collect()
}

fn back_to_front(draws: &Draws, annotation: &PassAnnotation) -> Option<Finding> {
    let solid = || draws.iter().filter(|(draw, _)| draw.is_solid);
    let hidden_of = |draw: &DrawDetail| draw.fragments.passed.saturating_sub(draw.fragments.shaded);
    let passed: u64 = solid().map(|(draw, _)| draw.fragments.passed).sum();
    let hidden: u64 = solid().map(|(draw, _)| hidden_of(draw)).sum();
    // If every fragment is hidden, something else was drawn over them all.
    if hidden < MIN_FRAGMENTS || hidden == passed || 100 * hidden < HIDDEN_PERCENT * passed {
        return None;
    }
    let (_, worst) = solid().max_by_key(|(draw, _)| hidden_of(draw))?;
    let problem = format!(
        "{}% of the opaque fragments that pass the depth test on {} are covered later, most of all \
         those of {}",
        100 * hidden / passed,
        annotation.name,
        worst.program.name,
    );
    let cure = "Sort opaque draws from front to back, so that the depth test rejects them early";
    Some(Finding::new(AdviceKind::BackToFront, annotation.framebuffer, worst.call, problem, cure))
}

fn many_draws(draws: &Draws) -> Vec<Finding> {
    let is_small = |draw: &DrawDetail| draw.primitives <= MAX_SMALL_DRAW_PRIMITIVES;
    let runs = draws.chunk_by(|(first, _), (next, _)| {
        next.is_like_previous && is_small(first) && is_small(next)
    });
    let batchable = runs.filter_map(|run| {
        let calls = run.iter().filter(|(_, annotation)| !annotation.is_continued).count() as u64;
        let (_, annotation) = run[0];
        (calls > 1).then_some((annotation.program.subject, annotation, [calls, 1]))
    });
    let advise = |(program, annotation, [calls, runs]): (u32, &DrawAnnotation, [u64; 2])| {
        let problem = format!(
            "{} small draws of {} repeat the same state and textures, and could be {}",
            Count(calls),
            annotation.program.name,
            Count(runs),
        );
        let cure = "Join their vertices in one buffer, or use instancing for what differs";
        Finding::new(AdviceKind::ManyDraws, program, annotation.call, problem, cure)
    };
    sums(batchable).filter(|&(.., [calls, _])| calls >= MIN_CALLS).map(advise).collect()
}
