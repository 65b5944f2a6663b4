//! Runs a pass under a probe, and tells what each attachment and draw did.

use super::{Command, Pass, PlannedDraw};
use crate::geometry::{Job, Kind};
use crate::renderer::inspection::{
    AttachmentDetail, AttachmentRole, DetailLevel, DrawDetail, FragmentWork, LoadOp, PassDetail,
    Picture, StoreOp,
};
use crate::resource::Compare;
use crate::scene::{PassEnd, PassReport};
use crate::tile::{PassProbe, SurfaceSet, Traffic};
use std::sync::Arc;
use std::time::Instant;
use tegula_host::OutOfMemory;
use tegula_host::sync::Mutex;

impl Pass {
    #[cold]
    pub fn inspect(
        self,
        end: PassEnd,
        jobs: &mut Vec<Job>,
        depth: DetailLevel,
    ) -> Result<PassDetail, OutOfMemory> {
        let start = Instant::now();
        let probe = Mutex::new(PassProbe::new(&self.surfaces, self.draws.len(), depth));
        let counters = self.run(jobs, &|| (), Some(&probe))?;
        let time = start.elapsed();

        let PassProbe { draws, traffic, heat } = probe.into_inner();
        let bounds = self.surfaces.bounds;
        let mut attachments = self.attachment_details(&traffic);
        for detail in attachments.iter_mut().filter(|_| heat.is_some() && !bounds.is_empty()) {
            let is_visible =
                !matches!(detail.role, AttachmentRole::Stencil | AttachmentRole::LocalStorage);
            if is_visible && detail.store_op == StoreOp::Store {
                detail.thumbnail = Picture::thumbnail(&detail.attachment, bounds).ok();
            }
        }
        Ok(PassDetail {
            report: PassReport { width: bounds.width(), height: bounds.height(), end, counters },
            framebuffer: Arc::clone(&self.framebuffer),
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

    fn attachment_details(&self, traffic: &[Traffic]) -> Vec<AttachmentDetail> {
        let describe = |((role, attachment), traffic): (
            (AttachmentRole, &crate::scene::Attachment),
            &Traffic,
        )| {
            AttachmentDetail {
                role,
                attachment: attachment.clone(),
                load_op: LoadOp::Unused,
                store_op: StoreOp::Unchanged,
                is_overdrawn: traffic.replaced_tiles == self.surfaces.tile_count(),
                bytes_loaded: traffic.bytes_loaded,
                bytes_stored: traffic.bytes_stored,
                thumbnail: None,
            }
        };
        let mut details = Vec::from_iter(self.surfaces.roles().zip(traffic).map(describe));
        let mut follow = |surfaces: SurfaceSet, start: LoadOp, finish: Option<StoreOp>| {
            for surface in surfaces.iter() {
                let detail = &mut details[surface];
                detail.store_op = finish.unwrap_or(detail.store_op);
                if detail.load_op == LoadOp::Unused {
                    detail.load_op = start;
                }
            }
        };
        let load = |bounds| LoadOp::Load { is_partial: bounds != self.surfaces.bounds };
        for command in &self.commands {
            match command {
                Command::Clear(clear) => {
                    follow(clear.replaced(&self.surfaces), LoadOp::Clear, None);
                    follow(clear.written(), load(clear.bounds), Some(StoreOp::Store));
                }
                Command::Invalidate(surfaces) => {
                    follow(*surfaces, LoadOp::Invalidate, Some(StoreOp::Invalidate));
                }
                Command::Draw(jobs) => {
                    let segments = self.jobs[jobs.start].start..self.jobs[jobs.end - 1].end;
                    for segment in &self.segments[segments] {
                        let plan = &self.draws[segment.draw as usize].plan;
                        let start = load(plan.setup.bounds);
                        follow(plan.fragment.used(), start, None);
                        follow(plan.fragment.written, start, Some(StoreOp::Store));
                    }
                }
            }
        }
        details
    }

    fn draw_details(&self, fragments: Vec<FragmentWork>, jobs: &[Job]) -> Vec<DrawDetail> {
        let describe = |(index, (draw, fragments)): (usize, (&PlannedDraw, FragmentWork))| {
            let previous = index.checked_sub(1).map(|index| &self.draws[index]);
            DrawDetail {
                is_of_triangles: draw.feed.kind() == Kind::Triangle,
                is_solid: is_solid(draw) && self.surfaces.depth_format().is_some(),
                is_like_previous: previous.is_some_and(|previous| are_alike(previous, draw)),
                fragments,
                ..DrawDetail::default()
            }
        };
        let mut details =
            Vec::from_iter(self.draws.iter().zip(fragments).enumerate().map(describe));
        for (job, segments) in jobs.iter().zip(&self.jobs) {
            for primitive in &job.primitives {
                details[primitive.draw as usize].primitives_binned += 1;
            }
            // Draws that share a job share its time.
            let segments = &self.segments[segments.clone()];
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

fn is_solid(PlannedDraw { plan, .. }: &PlannedDraw) -> bool {
    use Compare::*;
    let keeps_nearest = plan.state.depth.is_some_and(|depth| {
        depth.write && matches!(depth.compare, Less | LessEqual | Greater | GreaterEqual)
    });
    keeps_nearest && plan.fragment.hides_others()
}

fn are_alike(first: &PlannedDraw, second: &PlannedDraw) -> bool {
    Arc::ptr_eq(&first.plan, &second.plan)
        && first.feed.draw.texture_addresses().eq(second.feed.draw.texture_addresses())
}
