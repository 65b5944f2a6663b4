//! The callbacks through which GL asks EGL about surfaces and images in the middle of a command.

use crate::current;
use crate::display::Display;
use crate::handle::Handle;
use crate::surface::SurfaceKind;
use std::sync::Arc;
use tegula_gles::{EglImage, Surface, SurfaceHooks};

struct Hooks;

pub fn install() {
    tegula_gles::set_image_resolver(find_image);
    tegula_gles::set_surface_hooks(&Hooks);
}

fn find_image(handle: usize) -> Option<Arc<EglImage>> {
    Display::lock(current::binding()?.display?).ok()?.images.get(&Handle(handle)).cloned()
}

impl SurfaceHooks for Hooks {
    fn begin_frame(&self, finish: &mut dyn FnMut()) -> Option<[Surface; 2]> {
        let [draw, read] = current::binding()?.surfaces?;
        // A draw has no error for a window that has gone. The swap reports that.
        draw.begin_frame(finish).ok()?.then(|| [draw.buffers(), read.buffers()])
    }

    fn draws_to_window(&self) -> bool {
        current::binding()
            .is_some_and(|it| it.draw().is_some_and(|draw| draw.kind == SurfaceKind::Window))
    }

    fn is_single_buffered(&self) -> bool {
        current::binding().is_some_and(|it| it.draw().is_some_and(|draw| draw.is_single_buffered))
    }

    fn finished(&self) {
        if let Some([draw, _]) = current::binding().and_then(|binding| binding.surfaces) {
            // `glFinish` has no error for a pixmap or window that has gone.
            draw.show_front_buffer().ok();
        }
    }
}
