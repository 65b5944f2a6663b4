//! Advice on how render passes follow each other, from what each left in its attachments.

use super::Finding;
use super::annotations::PassAnnotation;
use super::records::role_name;
use rustc_hash::FxHashMap;
use tegula_raster::inspection::{AttachmentDetail, AttachmentRole, LoadOp, PassDetail, StoreOp};
use tegula_raster::{ImageId, PassEnd};
use tegula_recording::{AdviceKind, Bytes, FrameEnd};

/// The history is cleared when it has more images than this, which happens only in a program that
/// never ends a frame.
const MAX_IMAGES: usize = 4096;

/// What recent render passes have stored, and whether anything has read it.
#[derive(Default)]
pub struct History {
    images: FxHashMap<ImageId, ImageHistory>,
    /// The number of render passes so far that drew or stored anything.
    passes: u64,
    /// The value of `passes` at the last call that may have ended a frame.
    passes_before_frame: u64,
    /// Set if the last pass was ended early by a call that needed its results.
    interruption: Option<Interruption>,
}

/// A read-back or a query that ended a render pass.
#[derive(Clone, Copy)]
struct Interruption {
    framebuffer: u32,
    call: &'static str,
}

/// The history of an image that this frame has touched, or that holds an [`UnreadStore`].
#[derive(Default)]
struct ImageHistory {
    is_of_this_frame: bool,
    /// The last pass to use each layer.
    stores: Vec<LayerStore>,
}

/// The last render pass to use one layer of an image.
struct LayerStore {
    layer: u32,
    /// The number of the pass. It becomes `None` once a shader or a transfer has accessed the
    /// image.
    pass: Option<u64>,
    framebuffer: u32,
    unread: Option<UnreadStore>,
}

/// A store of depth, stencil or samples that nothing has needed so far.
struct UnreadStore {
    finding: Finding,
    is_multisampled: bool,
    may_outlast_frame: bool,
    /// Whether a transfer followed that kept the application from invalidating the attachment
    /// first.
    was_forced: bool,
}

impl History {
    /// Notes that a shader or a transfer in `call` accessed `image`.
    pub fn note_access(&mut self, image: &ImageId, call: &str) {
        let history = self.history_of(image.clone());
        history.is_of_this_frame = true;
        for store in &mut history.stores {
            store.pass = None;
            // Resolving is no reason to keep the samples.
            store.unread.take_if(|unread| !(unread.is_multisampled && call == "glBlitFramebuffer"));
        }
    }

    /// Reports the stores that the frame never read, and forgets the rest of the frame.
    pub fn end_frame(&mut self, end: FrameEnd, findings: &mut Vec<Finding>) {
        self.passes_before_frame = self.passes;
        if end == FrameEnd::Flush {
            return;
        }
        // What follows a read may well be more of the same frame.
        let is_certain = end != FrameEnd::Read;
        self.interruption.take_if(|_| is_certain);
        self.images.retain(|_, history| {
            history.is_of_this_frame = false;
            history.stores.retain_mut(|store| {
                let wasted = store.unread.take_if(|it| is_certain && !it.may_outlast_frame);
                findings.extend(wasted.map(|it| it.finding));
                store.unread.is_some()
            });
            !history.stores.is_empty()
        });
        findings.sort_by_key(|finding| finding.pass);
    }

    /// Applies every rule of this file to a finished render pass, which ran in `call`.
    pub fn review(
        &mut self,
        pass: &PassDetail,
        annotation: &PassAnnotation,
        call: &'static str,
        findings: &mut Vec<Finding>,
    ) {
        let used = pass.attachments.iter().filter(|it| it.role != AttachmentRole::LocalStorage);
        let used = Vec::from_iter(used.filter(|it| it.load_op != LoadOp::Unused));
        let does_work =
            !annotation.draws.is_empty() || used.iter().any(|it| it.store_op == StoreOp::Store);
        if does_work {
            self.passes += 1;
            let finding =
                (self.split(&used, annotation).or_else(|| self.bound_twice(&used, annotation)))
                    .or_else(|| self.needless_load(&used, annotation));
            findings.extend(finding.map(|finding| finding.in_pass(annotation)));
            let is_query = pass.report.end == PassEnd::Flush && call.contains("Query");
            let is_interrupted = is_query || pass.report.end == PassEnd::ImageAccessed;
            self.interruption = is_interrupted
                .then_some(Interruption { framebuffer: annotation.framebuffer, call });
        }
        for attachment in used {
            findings.extend(self.observe(attachment, pass, annotation));
        }
    }

    /// Finds a render pass that reloads what a read-back or a query forced out of tile memory.
    fn split(&self, used: &[&AttachmentDetail], annotation: &PassAnnotation) -> Option<Finding> {
        let call = self.interruption.filter(|it| it.framebuffer == annotation.framebuffer)?.call;
        if !matches!(used.first()?.load_op, LoadOp::Load { .. }) || used[0].is_overdrawn {
            return None;
        }
        let problem = format!(
            "this split the pass on {}, so its tiles were stored and then loaded again",
            annotation.name
        );
        let cure = if call.contains("Query") {
            "Ask for a query's result a frame later, and time only whole passes"
        } else {
            "Read or copy after the pass's last draw, or use framebuffer fetch in the shader"
        };
        Some(Finding::new(AdviceKind::SplitPass, annotation.framebuffer, call, problem, cure))
    }

    /// Finds a return to a framebuffer within one frame. The return is unavoidable, and not
    /// reported, if the passes in between read the first pass's results.
    fn bound_twice(
        &self,
        used: &[&AttachmentDetail],
        annotation: &PassAnnotation,
    ) -> Option<Finding> {
        let store_of = |detail: &&AttachmentDetail| {
            let history = self.images.get(&detail.attachment.image.id())?;
            history.stores.iter().find(|store| store.layer == detail.attachment.layer)
        };
        let earlier = store_of(used.first()?)?;
        let is_return = earlier.framebuffer == annotation.framebuffer
            && (self.passes_before_frame + 1..self.passes - 1).contains(&earlier.pass?)
            && used.iter().filter_map(store_of).all(|store| store.pass.is_some());
        let problem = format!(
            "{} was left and bound again in one frame, which makes two passes of one",
            annotation.name
        );
        let cure = "Draw the other framebuffers first, then clear and draw this one in one go";
        let (kind, call) = (AdviceKind::BoundTwice, "glBindFramebuffer");
        is_return.then(|| Finding::new(kind, annotation.framebuffer, call, problem, cure))
    }

    /// Finds attachments that are loaded but could be cleared. Drawing to only a part, or on top of
    /// this frame's work, shows that the old contents are wanted.
    fn needless_load(
        &self,
        used: &[&AttachmentDetail],
        annotation: &PassAnnotation,
    ) -> Option<Finding> {
        let is_needless = |detail: &&&AttachmentDetail| {
            let LoadOp::Load { is_partial } = detail.load_op else { return false };
            let history = self.images.get(&detail.attachment.image.id());
            let is_meant = is_partial || history.is_some_and(|history| history.is_of_this_frame);
            detail.store_op != StoreOp::Unchanged && (detail.is_overdrawn || !is_meant)
        };
        let loaded = Vec::from_iter(used.iter().filter(is_needless).map(|it| role_name(it.role)));
        let problem = format!(
            "the pass on {} starts by loading its old {}",
            annotation.name,
            loaded.join(", ")
        );
        let cure = "Unless they are needed, call glClear with all write masks on, or \
                    glInvalidateFramebuffer, before the first draw";
        let (kind, call) = (AdviceKind::NeedlessLoad, annotation.first_draw());
        (!loaded.is_empty())
            .then(|| Finding::new(kind, annotation.framebuffer, call, problem, cure))
    }

    /// Adds an attachment to the history. Returns the finding on an earlier store, if this render
    /// pass shows that the store was wasted.
    fn observe(
        &mut self,
        detail: &AttachmentDetail,
        pass: &PassDetail,
        annotation: &PassAnnotation,
    ) -> Option<Finding> {
        let (layer, number) = (detail.attachment.layer, self.passes);
        let history = self.history_of(detail.attachment.image.id());
        let earlier = history.stores.extract_if(.., |store| store.layer == layer).next();
        history.is_of_this_frame |= detail.store_op != StoreOp::Invalidate;
        if detail.store_op != StoreOp::Invalidate {
            let unread = unread(detail, pass, annotation);
            history.stores.push(LayerStore {
                layer,
                pass: Some(number),
                framebuffer: annotation.framebuffer,
                unread,
            });
        }
        let unread = earlier?.unread?;
        let is_wasted = match detail.load_op {
            LoadOp::Clear => true,
            LoadOp::Invalidate => !unread.was_forced,
            LoadOp::Unused | LoadOp::Load { .. } => false,
        };
        is_wasted.then_some(unread.finding)
    }

    fn history_of(&mut self, image: ImageId) -> &mut ImageHistory {
        if self.images.len() > MAX_IMAGES {
            self.images.clear();
        }
        self.images.entry(image).or_default()
    }
}

fn unread(
    detail: &AttachmentDetail,
    pass: &PassDetail,
    annotation: &PassAnnotation,
) -> Option<UnreadStore> {
    let is_multisampled = detail.attachment.image.layout().samples > 1;
    let (what, cure) = match detail.role {
        _ if detail.bytes_stored == 0 => return None,
        // A surface's samples are resolved when it is shown.
        AttachmentRole::Color(_) if is_multisampled && annotation.framebuffer != 0 => (
            "colour samples".into(),
            "Call glInvalidateFramebuffer on them after the resolve, or resolve in the tile with \
             glFramebufferTexture2DMultisampleEXT",
        ),
        AttachmentRole::Color(_) | AttachmentRole::LocalStorage => return None,
        role => (
            role_name(role),
            "Call glInvalidateFramebuffer on depth and stencil after the pass's last draw",
        ),
    };
    let bytes = Bytes(detail.bytes_stored);
    let problem = format!(
        "the pass on {} stores {bytes} of {what} that no later pass reads",
        annotation.name
    );
    let (kind, call) = (AdviceKind::NeedlessStore, annotation.last_draw());
    Some(UnreadStore {
        finding: Finding::new(kind, annotation.framebuffer, call, problem, cure)
            .in_pass(annotation),
        is_multisampled,
        may_outlast_frame: annotation.textures.contains(&detail.attachment.image.id()),
        was_forced: is_multisampled || pass.report.end == PassEnd::ImageAccessed,
    })
}
