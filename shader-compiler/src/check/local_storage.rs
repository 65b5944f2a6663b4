//! The rules of `EXT_shader_pixel_local_storage` and `EXT_shader_pixel_local_storage2`.

use super::{Checker, Result, ensure};
use crate::builtins::LOCAL_STORAGE2;
use crate::limits::MAX_COMBINED_LOCAL_STORAGE_BYTES;
use crate::module::Global;
use crate::types::formats::{Format, usage};
use crate::types::{Storage, Type};

fn ensure_matches(name: &str, ty: &Type, format: &Format, usage: u8) -> Result {
    ensure!(format.usage & usage != 0, "`{name}` cannot have the format `{}`", format.name);
    ensure!(
        *ty.innermost() == format.ty(),
        "`{name}` has the format `{}`, so it must be `{}`",
        format.name,
        format.ty()
    );
    Ok(())
}

impl Checker<'_> {
    pub(super) fn check_local_variable(
        &self,
        name: &str,
        ty: &Type,
        format: Option<&Format>,
    ) -> Result {
        let usage =
            if self.has(LOCAL_STORAGE2) { usage::LOCAL | usage::LOCAL2 } else { usage::LOCAL };
        format.map_or(Ok(()), |format| ensure_matches(name, ty, format, usage))
    }

    pub(super) fn check_local_block(&self, block: &Global) -> Result {
        ensure!(!block.ty.is_array(), "a pixel local block cannot be an array");
        let limit = self.parsed.options().local_storage_bytes;
        ensure!(
            block.local_storage_words() <= limit / 4,
            "`{}` exceeds the limit of {limit} bytes of pixel local storage",
            block.ty
        );
        let new = block.decorations.access;
        for (_, other) in self.module.variables(Storage::PixelLocal) {
            let old = other.decorations.access;
            ensure!(
                (new.read_only && old.write_only) || (new.write_only && old.read_only),
                "a shader can have only one pixel local block that it reads, and one that it writes"
            );
        }
        Ok(())
    }

    /// Checks the rules that relate pixel local storage to the colour outputs.
    pub(super) fn check_local_storage(&self) -> Result {
        let mut blocks = self.module.variables(Storage::PixelLocal);
        if !self.has(LOCAL_STORAGE2) {
            ensure!(
                !(blocks.any(|(_, block)| block.written)
                    && self.declared_colors().any(|color| color.written)),
                "writing both pixel local storage and an output needs GL_EXT_shader_pixel_local_storage2"
            );
            return Ok(());
        }
        let needs_formats = blocks.next().is_some()
            || self.declared_colors().any(|color| color.decorations.format.is_some());
        let mut words = self.module.local_storage_words();
        for Global { name, ty, decorations, .. } in self.declared_colors().filter(|_| needs_formats)
        {
            let Some(format) = decorations.format else {
                return Err(format!(
                    "`{name}` needs a format, beside pixel local storage or outputs with one"
                ));
            };
            ensure_matches(name, ty, format, usage::OUTPUT)?;
            words += format.words() * ty.elements();
        }
        ensure!(
            words <= MAX_COMBINED_LOCAL_STORAGE_BYTES / 4,
            "outputs and pixel local storage exceed the limit of {MAX_COMBINED_LOCAL_STORAGE_BYTES} bytes"
        );
        Ok(())
    }
}
