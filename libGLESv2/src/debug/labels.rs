//! Object labels (`glObjectLabel` and `glObjectPtrLabel`).

use super::bounded_text;
use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::limits::MAX_LABEL_LENGTH;
use crate::object::{Handle, Label};
use tegula_raster::headroom;

fn new_label(length: i32, text: Input<u8>) -> Result<Vec<u8>> {
    let label =
        if text.is_null() { Vec::new() } else { bounded_text(length, text, MAX_LABEL_LENGTH)? };
    headroom::expect(label.len())?;
    Ok(label)
}

/// Returns a label to the application. If `text` is null, `length` gets the label's whole length.
fn write_label(label: &Label, capacity: usize, length: &Output<i32>, text: &Output<u8>) {
    text.write_text(&*label.lock(), if text.is_null() { usize::MAX } else { capacity }, length);
}

impl Context {
    pub fn object_label(&mut self, kind: u32, name: u32, length: i32, text: Input<u8>) -> Result {
        let text = new_label(length, text)?;
        self.visit_label(kind, name, &mut |label| label.lock().clone_from(&text))
    }

    pub fn get_object_label(
        &mut self,
        kind: u32,
        name: u32,
        capacity: usize,
        length: Output<i32>,
        text: Output<u8>,
    ) -> Result {
        self.visit_label(kind, name, &mut |label| write_label(label, capacity, &length, &text))
    }

    pub fn object_ptr_label(&mut self, sync: Input<u8>, length: i32, text: Input<u8>) -> Result {
        *self.fence(sync.offset())?.label().lock() = new_label(length, text)?;
        Ok(())
    }

    pub fn get_object_ptr_label(
        &mut self,
        sync: Input<u8>,
        capacity: usize,
        length: Output<i32>,
        text: Output<u8>,
    ) -> Result {
        write_label(self.fence(sync.offset())?.label(), capacity, &length, &text);
        Ok(())
    }

    /// Returns an object's name for messages, such as `texture 3 "bricks"`.
    pub fn describe(&self, kind: u32, name: u32) -> String {
        let mut text = match (kind, name) {
            (gl::FRAMEBUFFER, 0) => return "the default framebuffer".into(),
            (gl::FRAMEBUFFER, _) => format!("framebuffer {name}"),
            (gl::PROGRAM, _) => format!("program {name}"),
            (gl::BUFFER, _) => format!("buffer {name}"),
            (gl::TEXTURE, _) => format!("texture {name}"),
            _ => format!("object {name}"),
        };
        _ = self.visit_label(kind, name, &mut |label| {
            if let label @ [_, ..] = &label.lock()[..] {
                text += &format!(" \"{}\"", String::from_utf8_lossy(label));
            }
        });
        text
    }

    fn visit_label(&self, kind: u32, name: u32, action: &mut dyn FnMut(&Label)) -> Result {
        fn visit_object<T>(object: Option<Handle<T>>, visit: &mut dyn FnMut(&Label)) {
            object.iter().map(Handle::label).for_each(visit);
        }
        let mut exists = false;
        let visit = &mut |label: &Label| {
            exists = true;
            action(label);
        };
        match kind {
            gl::BUFFER => visit_object(self.shared.buffers.get(name), visit),
            gl::SHADER => visit_object(self.shared.programs.shader(name).ok(), visit),
            gl::PROGRAM => visit_object(self.shared.programs.program(name).ok(), visit),
            gl::VERTEX_ARRAY => visit_object(self.vertex_arrays.names.get(name), visit),
            gl::PROGRAM_PIPELINE => visit_object(self.pipelines.names.get(name), visit),
            gl::QUERY => visit_object(self.queries.names.get(name), visit),
            gl::TRANSFORM_FEEDBACK => visit_object(self.feedback.names.get(name), visit),
            gl::TEXTURE | gl::SAMPLER | gl::RENDERBUFFER | gl::FRAMEBUFFER => {
                self.visit_image_label(kind, name, visit);
            }
            _ => bail!(InvalidEnum, "{} is not a kind of object", gl::Name(kind)),
        }
        ensure!(exists, InvalidValue, "there is no {} named {name}", gl::Name(kind));
        Ok(())
    }
}
