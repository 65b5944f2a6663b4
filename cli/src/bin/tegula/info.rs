//! `tegula info`.

use crate::Result;
use std::io::{self, Write};
use tegula::glow::{self, HasContext};
use tegula::{Context, Driver, Libraries, egl};

macro_rules! named {
    ($($name:ident)*) => { &[$((stringify!($name), glow::$name)),*] };
}

const STRINGS: &[(&str, u32)] = named!(VENDOR RENDERER VERSION SHADING_LANGUAGE_VERSION);

/// The limits to show. A limit that the device profile lacks is left out.
const LIMITS: &[(&str, u32)] = named! {
    MAX_TEXTURE_SIZE MAX_CUBE_MAP_TEXTURE_SIZE MAX_3D_TEXTURE_SIZE MAX_ARRAY_TEXTURE_LAYERS
    MAX_TEXTURE_BUFFER_SIZE MAX_TEXTURE_MAX_ANISOTROPY MAX_RENDERBUFFER_SIZE MAX_VIEWPORT_DIMS
    MAX_SAMPLES MAX_DRAW_BUFFERS SUBPIXEL_BITS ALIASED_POINT_SIZE_RANGE ALIASED_LINE_WIDTH_RANGE
    MAX_VERTEX_ATTRIBS MAX_VARYING_VECTORS MAX_VERTEX_UNIFORM_VECTORS MAX_FRAGMENT_UNIFORM_VECTORS
    MAX_TEXTURE_IMAGE_UNITS MAX_COMBINED_TEXTURE_IMAGE_UNITS MAX_UNIFORM_BUFFER_BINDINGS
    MAX_UNIFORM_BLOCK_SIZE MAX_SHADER_STORAGE_BUFFER_BINDINGS MAX_SHADER_STORAGE_BLOCK_SIZE
    MAX_IMAGE_UNITS MAX_COMPUTE_WORK_GROUP_INVOCATIONS MAX_COMPUTE_SHARED_MEMORY_SIZE
    MAX_GEOMETRY_OUTPUT_VERTICES MAX_TESS_GEN_LEVEL
};

pub fn print(libraries: &Libraries, output: &mut impl Write) -> Result<()> {
    let driver = Driver::load(libraries)?;
    let gl = Context::builder().build_on(driver)?;
    writeln!(output, "{:29}{}", "Libraries", libraries.directory().display())?;
    writeln!(output, "{:29}{}", "EGL_VERSION", driver.display_string(egl::VERSION)?)?;
    for &(name, value) in STRINGS {
        // SAFETY: the context is current, and has these strings.
        writeln!(output, "GL_{name:26}{}", unsafe { gl.get_parameter_string(value) })?;
    }

    writeln!(output, "\nLimits")?;
    for &(name, value) in LIMITS {
        if !tegula_gles::active_profile().lacks_enum(value)
            && let Some(limit) = limit(&gl, value)
        {
            writeln!(output, "  GL_{name:38}{limit}")?;
        }
    }

    print_list(output, "EGL client extensions", driver.client_extensions()?.split(' '))?;
    print_list(output, "EGL extensions", driver.display_string(egl::EXTENSIONS)?.split(' '))?;
    print_list(output, "GL extensions", gl.supported_extensions().iter().map(String::as_str))?;
    Ok(())
}

/// Formats a limit, which has one number or two.
fn limit(gl: &glow::Context, name: u32) -> Option<String> {
    const UNSET: i32 = -1;
    let mut values = [UNSET; 2];
    // SAFETY: the context is current, and none of the limits has more than two values.
    unsafe { gl.get_parameter_i32_slice(name, &mut values) };
    match values {
        [UNSET, _] => None,
        [only, UNSET] => Some(only.to_string()),
        [first, second] => Some(format!("{first}, {second}")),
    }
}

fn print_list<'a>(
    output: &mut impl Write,
    title: &str,
    names: impl Iterator<Item = &'a str>,
) -> io::Result<()> {
    let mut names: Vec<&str> = names.collect();
    names.sort_unstable();
    writeln!(output, "\n{title} ({})", names.len())?;
    names.iter().try_for_each(|name| writeln!(output, "  {name}"))
}
