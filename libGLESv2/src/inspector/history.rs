//! Advice on how passes follow each other, from what each left in its attachments.

use super::Finding;
use super::records::role_name;
use super::sites::PassSite;
use rustc_hash::FxHashMap;
use tegula_raster::inspection::{AttachmentDetail, AttachmentRole, LoadOp, PassDetail, StoreOp};
use tegula_raster::{ImageId, PassEnd};
use tegula_recording::{AdviceKind, Bytes, FrameEnd};

/// More images than this start the history afresh. It takes a program that never ends a frame.
const MAX_IMAGES: usize = 4096;

#[derive(Default)]
pub struct History {
    images: FxHashMap<ImageId, Past>,
    /// The passes so far that stored anything.
    passes: u64,
    /// Their number at the last call that may have ended a frame.
    passes_before_frame: u64,
    /// The framebuffer of the last pass, if a call that needed its results cut it short, and that call.
    cut_short: Option<(u32, &'static str)>,
}

/// Of an image that this frame has touched, or that holds an [`Unread`] store.
#[derive(Default)]
struct Past {
    is_of_this_frame: bool,
    /// The last pass to use each layer.
    stores: Vec<Store>,
}

struct Store {
    layer: u32,
    /// `None` once a shader or a transfer has reached the image.
    pass: Option<u64>,
    framebuffer: u32,
    unread: Option<Unread>,
}

/// Depth, stencil or samples that nothing has needed so far.
struct Unread {
    finding: Finding,
    is_multisampled: bool,
    may_outlast_frame: bool,
    /// Whether the application could not have invalidated it before the transfer that followed.
    was_forced: bool,
}

impl History {
    pub fn note_access(&mut self, image: &ImageId, call: &str) {
        let past = self.past_of(image.clone());
        past.is_of_this_frame = true;
        for store in &mut past.stores {
            store.pass = None;
            // Resolving is no reason to keep the samples.
            store.unread.take_if(|unread| !(unread.is_multisampled && call == "glBlitFramebuffer"));
        }
    }

    pub fn end_frame(&mut self, end: FrameEnd, findings: &mut Vec<Finding>) {
        self.passes_before_frame = self.passes;
        if end == FrameEnd::Flush {
            return;
        }
        // What follows a read may well be more of the same frame.
        let is_certain = end != FrameEnd::Read;
        self.cut_short.take_if(|_| is_certain);
        self.images.retain(|_, past| {
            past.is_of_this_frame = false;
            past.stores.retain_mut(|store| {
                let wasted = store.unread.take_if(|it| is_certain && !it.may_outlast_frame);
                findings.extend(wasted.map(|it| it.finding));
                store.unread.is_some()
            });
            !past.stores.is_empty()
        });
        findings.sort_by_key(|finding| finding.pass);
    }

    /// `call` is the one in which the pass ran.
    pub fn review(
        &mut self,
        pass: &PassDetail,
        site: &PassSite,
        call: &'static str,
        findings: &mut Vec<Finding>,
    ) {
        let used = pass.attachments.iter().filter(|it| it.role != AttachmentRole::LocalStorage);
        let used = Vec::from_iter(used.filter(|it| it.load_op != LoadOp::Unused));
        let does_work =
            !site.draws.is_empty() || used.iter().any(|it| it.store_op == StoreOp::Store);
        if does_work {
            self.passes += 1;
            let finding = (self.split(&used, site).or_else(|| self.bound_twice(&used, site)))
                .or_else(|| self.needless_load(&used, site));
            findings.extend(finding.map(|finding| finding.in_pass(site)));
            let is_query = pass.report.end == PassEnd::Flush && call.contains("Query");
            let is_cut = is_query || pass.report.end == PassEnd::ImageAccessed;
            self.cut_short = is_cut.then_some((site.framebuffer, call));
        }
        for attachment in used {
            findings.extend(self.follow(attachment, pass, site));
        }
    }

    fn split(&self, used: &[&AttachmentDetail], site: &PassSite) -> Option<Finding> {
        let (_, call) =
            self.cut_short.filter(|&(framebuffer, _)| framebuffer == site.framebuffer)?;
        if !matches!(used.first()?.load_op, LoadOp::Load { .. }) || used[0].is_overdrawn {
            return None;
        }
        let problem = format!(
            "this split the pass on {}, so its tiles were stored and then loaded again",
            site.name
        );
        let cure = if call.contains("Query") {
            "Ask for a query's result a frame later, and time only whole passes"
        } else {
            "Read or copy after the pass's last draw, or use framebuffer fetch in the shader"
        };
        Some(Finding::new(AdviceKind::SplitPass, site.framebuffer, call, problem, cure))
    }

    /// Coming back is unavoidable if the passes in between read the first one's results.
    fn bound_twice(&self, used: &[&AttachmentDetail], site: &PassSite) -> Option<Finding> {
        let store_of = |detail: &&AttachmentDetail| {
            let past = self.images.get(&detail.attachment.image.id())?;
            past.stores.iter().find(|store| store.layer == detail.attachment.layer)
        };
        let earlier = store_of(used.first()?)?;
        let is_return = earlier.framebuffer == site.framebuffer
            && (self.passes_before_frame + 1..self.passes - 1).contains(&earlier.pass?)
            && used.iter().filter_map(store_of).all(|store| store.pass.is_some());
        let problem = format!(
            "{} was left and bound again in one frame, which makes two passes of one",
            site.name
        );
        let cure = "Draw the other framebuffers first, then clear and draw this one in one go";
        let (kind, call) = (AdviceKind::BoundTwice, "glBindFramebuffer");
        is_return.then(|| Finding::new(kind, site.framebuffer, call, problem, cure))
    }

    /// Drawing to a part, or on top of this frame's work, shows that the old contents are meant.
    fn needless_load(&self, used: &[&AttachmentDetail], site: &PassSite) -> Option<Finding> {
        let is_needless = |detail: &&&AttachmentDetail| {
            let LoadOp::Load { is_partial } = detail.load_op else { return false };
            let past = self.images.get(&detail.attachment.image.id());
            let is_meant = is_partial || past.is_some_and(|past| past.is_of_this_frame);
            detail.store_op != StoreOp::Unchanged && (detail.is_overdrawn || !is_meant)
        };
        let loaded = Vec::from_iter(used.iter().filter(is_needless).map(|it| role_name(it.role)));
        let problem =
            format!("the pass on {} starts by loading its old {}", site.name, loaded.join(", "));
        let cure = "Unless they are needed, call glClear with all write masks on, or \
                    glInvalidateFramebuffer, before the first draw";
        let (kind, call) = (AdviceKind::NeedlessLoad, site.first_draw());
        (!loaded.is_empty()).then(|| Finding::new(kind, site.framebuffer, call, problem, cure))
    }

    /// Returns the advice on an earlier store that this pass shows to have been in vain.
    fn follow(
        &mut self,
        detail: &AttachmentDetail,
        pass: &PassDetail,
        site: &PassSite,
    ) -> Option<Finding> {
        let (layer, number) = (detail.attachment.layer, self.passes);
        let past = self.past_of(detail.attachment.image.id());
        let earlier = past.stores.extract_if(.., |store| store.layer == layer).next();
        past.is_of_this_frame |= detail.store_op != StoreOp::Invalidate;
        if detail.store_op != StoreOp::Invalidate {
            let unread = unread(detail, pass, site);
            past.stores.push(Store {
                layer,
                pass: Some(number),
                framebuffer: site.framebuffer,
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

    fn past_of(&mut self, image: ImageId) -> &mut Past {
        if self.images.len() > MAX_IMAGES {
            self.images.clear();
        }
        self.images.entry(image).or_default()
    }
}

fn unread(detail: &AttachmentDetail, pass: &PassDetail, site: &PassSite) -> Option<Unread> {
    let is_multisampled = detail.attachment.image.layout().samples > 1;
    let (what, cure) = match detail.role {
        _ if detail.bytes_stored == 0 => return None,
        // A surface's samples are resolved when it is shown.
        AttachmentRole::Color(_) if is_multisampled && site.framebuffer != 0 => (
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
    let problem =
        format!("the pass on {} stores {bytes} of {what} that no later pass reads", site.name);
    let (kind, call) = (AdviceKind::NeedlessStore, site.last_draw());
    Some(Unread {
        finding: Finding::new(kind, site.framebuffer, call, problem, cure).in_pass(site),
        is_multisampled,
        may_outlast_frame: site.textures.contains(&detail.attachment.image.id()),
        was_forced: is_multisampled || pass.report.end == PassEnd::ImageAccessed,
    })
}
