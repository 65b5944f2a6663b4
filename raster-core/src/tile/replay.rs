//! Replays a pass's commands in one tile.

use super::TileScratch;
use super::locked_images::TileImages;
use super::queue::{FragmentRun, PrimitiveRef};
use super::raster::Rasterizer;
use super::shade::FragmentShading;
use crate::scene::{Command, JobOutput, RenderPass};
use crate::simd::{Kernel, Simd, enter, kernel_entry, prefetch};
use std::sync::atomic::Ordering;

pub(super) struct TileReplay<'a, 'b> {
    pub pass: &'a RenderPass,
    pub jobs: &'a [JobOutput],
    pub images: &'a mut TileImages<'b>,
    pub scratch: &'a mut TileScratch,
    /// The primitives that the queue refers to.
    pub sources: Vec<PrimitiveRef<'a>>,
}

impl Kernel for TileReplay<'_, '_> {
    type Output = ();

    kernel_entry!();

    #[inline(always)]
    fn run<S: Simd>(mut self) {
        let [column, row] = self.images.bin;
        self.scratch.buffer.begin(&self.pass.surfaces);
        self.scratch.queue.clear();
        for command in &self.pass.commands {
            match command {
                Command::Clear(clear) => clear.apply::<S>(&mut self.scratch.buffer, self.images),
                Command::Invalidate(surfaces) => self.scratch.buffer.invalidate(*surfaces),
                Command::Draw(range) => {
                    self.scratch.buffer.depth_range = None;
                    let binned =
                        self.jobs[range.clone()].iter().map(|job| (job, job.bins.get(column, row)));
                    let mut binned = binned.filter(|(_, entries)| !entries.is_empty()).peekable();
                    while let Some((job, entries)) = binned.next() {
                        if let Some((next, entries)) = binned.peek() {
                            prefetch_primitives(next, entries);
                        }
                        self.draw_binned::<S>(job, entries);
                    }
                    self.shade_queue::<S>();
                }
            }
        }
        if let Some(probe) = &mut self.scratch.probe {
            probe.stop();
        }
        self.scratch.buffer.store::<S>(self.images);
    }
}

impl<'a> TileReplay<'a, '_> {
    #[inline(always)]
    fn draw_binned<S: Simd>(&mut self, job: &'a JobOutput, mut entries: &[u16]) {
        let draw_of = |entry: &u16| job.primitives[usize::from(*entry)].draw;
        while let (Some(draw), Some(last)) =
            (entries.first().map(draw_of), entries.last().map(draw_of))
        {
            let count = if last == draw {
                entries.len()
            } else {
                entries.iter().take_while(|entry| draw_of(entry) == draw).count()
            };
            let constants = &self.pass.draws[draw as usize].pipeline.fragment;
            // Samples do not affect each other, so each can have all the primitives in turn.
            for sample in 0..if constants.per_sample { constants.samples.len() } else { 1 } {
                self.draw::<S>(
                    job,
                    &entries[..count],
                    draw,
                    constants.per_sample.then_some(sample),
                );
            }
            entries = &entries[count..];
        }
    }

    #[inline(always)]
    fn draw<S: Simd>(
        &mut self,
        job: &'a JobOutput,
        mut entries: &[u16],
        number: u32,
        sample: Option<usize>,
    ) {
        let draw = &self.pass.draws[number as usize];
        let constants = &draw.pipeline.fragment;
        let samples = constants.sample_mask & sample.map_or(!0, |sample| 1 << sample);
        self.scratch.buffer.prepare::<S>(constants.tested, constants.written_by_tests, self.images);
        while !entries.is_empty() {
            let TileScratch { buffer, queue, probe, .. } = self.scratch;
            let (first, killed) = (queue.len(), buffer.counters.fragments_killed_early);
            let mut rasterizer = Rasterizer {
                constants,
                tile: self.images.bounds,
                job,
                sources: &mut self.sources,
                queue,
                buffer,
            };
            entries = &entries[rasterizer.run::<S>(entries, samples)..];
            if let Some(occlusion) =
                draw.sub_draw.draw.occlusion.as_ref().filter(|_| !constants.counts_late)
            {
                occlusion.fetch_add(queue.samples_from(first), Ordering::Relaxed);
            }
            if let Some(probe) = probe {
                let failed = buffer.counters.fragments_killed_early - killed;
                probe.rasterized(number, sample, queue.get(first..queue.len()).0, failed);
            }
            queue.close_run(first, number, sample, constants);

            let is_urgent = constants.shades_immediately
                || (constants.counts_late && draw.sub_draw.draw.occlusion.is_some());
            if !is_urgent && !queue.has_room() {
                buffer.counters.fragments_killed_early += queue.remove_hidden().hidden_fragments;
                queue.compact();
                if !queue.is_half_full() {
                    continue;
                }
            }
            if is_urgent || !entries.is_empty() {
                self.shade_queue::<S>();
            }
        }
    }

    #[inline(never)]
    fn shade_queue<S: Simd>(&mut self) {
        let TileScratch { buffer, queue, machine, probe } = self.scratch;
        if queue.len() == 0 {
            return self.sources.clear();
        }
        let (tile, view) = (self.images.bounds, self.images.layer);
        let visibility = enter!(
            S as remove_hidden,
            #[inline(always)]
            || queue.remove_hidden(),
        );
        buffer.counters.fragments_killed_early += visibility.hidden_fragments;
        let samples = u64::from(tile.width() * tile.height()) * self.pass.surfaces.samples as u64;
        // The helper lanes of a shader that fetches would see what another tile left.
        let fetches = |run: &FragmentRun| {
            !self.pass.draws[run.draw as usize].pipeline.fragment.fetches.is_empty()
        };
        if visibility.opaque_samples == samples && !queue.runs.iter().any(fetches) {
            buffer.skip_loading(visibility.replaced);
        }
        for run in &queue.runs {
            let draw = &self.pass.draws[run.draw as usize];
            let constants = &draw.pipeline.fragment;
            buffer.prepare::<S>(constants.shaded, constants.target_surfaces, self.images);
            let (blocks, samples) = queue.get(run.blocks.clone());
            if let Some(probe) = probe {
                probe.start_shading(buffer.counters, machine);
            }
            let mut shading =
                FragmentShading::new(draw, tile, view, run.sample, &self.sources, buffer, machine);
            shading.run::<S>(blocks, samples);
            if let Some(probe) = probe {
                probe.end_shading(run.draw, &draw.sub_draw.draw, buffer.counters, machine);
            }
        }
        queue.clear();
        self.sources.clear();
    }
}

/// Prefetches a bin's first primitives, which another thread wrote long ago. Past the first few,
/// the processor sees the pattern itself.
#[inline(always)]
fn prefetch_primitives(job: &JobOutput, entries: &[u16]) {
    for primitive in entries.iter().take(24).map(|&entry| &job.primitives[usize::from(entry)]) {
        prefetch(primitive, 0);
        prefetch(primitive, size_of_val(primitive) - 1);
    }
}
