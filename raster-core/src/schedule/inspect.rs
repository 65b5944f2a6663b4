//! Runs a pass under a probe, and tells what each attachment and draw did.

use super::pending_pass::PendingPass;
use crate::resource::Compare;
use crate::scene::{
    Attachment, AttachmentDetail, AttachmentRole, Command, DetailLevel, DrawDetail, FragmentWork,
    JobOutput, LoadOp, PassDetail, PassDraw, PassEnd, PrimitiveType, StoreOp, SurfaceSet,
};
use crate::tile::{PassProbe, SurfaceTraffic};
use std::sync::Arc;
use std::time::Instant;
use tegula_host::OutOfMemory;
use tegula_host::sync::Mutex;

impl PendingPass {
    #[cold]
    pub fn inspect(
        self,
        end: PassEnd,
        jobs: &mut Vec<JobOutput>,
        level: DetailLevel,
    ) -> Result<PassDetail, OutOfMemory> {
        let start = Instant::now();
        let probe = Mutex::new(PassProbe::new(&self.scene.surfaces, self.scene.draws.len(), level));
        let report = self.run(end, jobs, &|| (), Some(&probe))?;
        let time = start.elapsed();

        let PassProbe { draws, traffic, heat } = probe.into_inner();

        let attachments = self.attachment_details(&traffic);
        Ok(PassDetail {
            report,
            framebuffer: Arc::clone(&self.scene.framebuffer),
            attachments,
            draws: self.draw_details(draws, jobs),
            heat,
            time,
            overhead: start.elapsed() - time,
        })
    }

    /// Whether a draw keeps the allocation at this address.
    pub fn retains(&self, address: usize) -> bool {
        self.retained.contains(&address)
    }

    fn attachment_details(&self, traffic: &[SurfaceTraffic]) -> Vec<AttachmentDetail> {
        let describe =
            |((role, attachment), traffic): ((AttachmentRole, &Attachment), &SurfaceTraffic)| {
                AttachmentDetail {
                    role,
                    attachment: attachment.clone(),
                    load_op: LoadOp::Unused,
                    store_op: StoreOp::Unchanged,
                    is_overdrawn: traffic.replaced_tiles == self.scene.surfaces.tile_count(),
                    bytes_loaded: traffic.bytes_loaded,
                    bytes_stored: traffic.bytes_stored,
                    thumbnail: None,
                }
            };
        let mut details = Vec::from_iter(self.scene.surfaces.roles().zip(traffic).map(describe));
        let mut follow = |surfaces: SurfaceSet, start: LoadOp, finish: Option<StoreOp>| {
            for surface in surfaces.iter() {
                let detail = &mut details[surface];
                detail.store_op = finish.unwrap_or(detail.store_op);
                if detail.load_op == LoadOp::Unused {
                    detail.load_op = start;
                }
            }
        };
        let load = |bounds| LoadOp::Load { is_partial: bounds != self.scene.surfaces.bounds };
        for command in &self.scene.commands {
            match command {
                Command::Clear(clear) => {
                    follow(clear.replaced(&self.scene.surfaces), LoadOp::Clear, None);
                    follow(clear.written(), load(clear.bounds), Some(StoreOp::Store));
                }
                Command::Invalidate(surfaces) => {
                    follow(*surfaces, LoadOp::Invalidate, Some(StoreOp::Invalidate));
                }
                Command::Draw(jobs) => {
                    let segments =
                        self.scene.jobs[jobs.start].start..self.scene.jobs[jobs.end - 1].end;
                    for segment in &self.scene.segments[segments] {
                        let pipeline = &self.scene.draws[segment.draw as usize].pipeline;
                        let start = load(pipeline.setup.bounds);
                        follow(pipeline.fragment.used(), start, None);
                        follow(pipeline.fragment.written, start, Some(StoreOp::Store));
                    }
                }
            }
        }
        details
    }

    fn draw_details(&self, fragments: Vec<FragmentWork>, jobs: &[JobOutput]) -> Vec<DrawDetail> {
        let describe = |(index, (draw, fragments)): (usize, (&PassDraw, FragmentWork))| {
            let previous = index.checked_sub(1).map(|index| &self.scene.draws[index]);
            DrawDetail {
                is_of_triangles: draw.sub_draw.primitive_type() == PrimitiveType::Triangle,
                is_solid: is_solid(draw) && self.scene.surfaces.depth_format().is_some(),
                is_like_previous: previous.is_some_and(|previous| are_alike(previous, draw)),
                fragments,
                ..DrawDetail::default()
            }
        };
        let mut details =
            Vec::from_iter(self.scene.draws.iter().zip(fragments).enumerate().map(describe));
        for (job, segments) in jobs.iter().zip(&self.scene.jobs) {
            for primitive in &job.primitives {
                details[primitive.draw as usize].primitives_binned += 1;
            }
            // Draws that share a job share its time.
            let segments = &self.scene.segments[segments.clone()];
            let counts =
                || segments.iter().map(|it| (it.draw, it.primitives.end - it.primitives.start));
            let total: u64 = counts().map(|(_, count)| count).sum();
            for (draw, count) in counts() {
                let detail = &mut details[draw as usize];
                detail.primitives += count;
                detail.geometry_time += job.cpu_time.mul_f64(count as f64 / total.max(1) as f64);
            }
        }
        details
    }
}

fn is_solid(PassDraw { pipeline, .. }: &PassDraw) -> bool {
    use Compare::*;
    let keeps_nearest = pipeline.state.depth.is_some_and(|depth| {
        depth.write && matches!(depth.compare, Less | LessEqual | Greater | GreaterEqual)
    });
    keeps_nearest && pipeline.fragment.hides_others()
}

fn are_alike(first: &PassDraw, second: &PassDraw) -> bool {
    Arc::ptr_eq(&first.pipeline, &second.pipeline)
        && first.sub_draw.draw.texture_addresses().eq(second.sub_draw.draw.texture_addresses())
}
