//! What the driver advertises. Each name here brings in its entry points, and the driver does not
//! compile until `Context` has a method for every one of them.

/// The newest version of OpenGL ES.
pub const VERSION: (u8, u8) = (3, 0);

/// Extensions of buffers, vertex arrays, shaders, draws, queries and debugging.
const PIPELINE_EXTENSIONS: &[&str] = &[
    "GL_KHR_debug",
    "GL_OES_element_index_uint",
    "GL_OES_surfaceless_context",
    "GL_OES_vertex_array_object",
];

/// Extensions of formats, textures, samplers and framebuffers.
const IMAGE_EXTENSIONS: &[&str] = &["GL_OES_rgb8_rgba8"];

/// In alphabetical order.
pub fn extensions() -> Vec<&'static str> {
    let mut names = [PIPELINE_EXTENSIONS, IMAGE_EXTENSIONS].concat();
    names.sort_unstable();
    names
}
