//! What the driver advertises. Each name here brings in its entry points, and the driver does not
//! compile until `Context` has a method for every one of them.

/// The newest version of OpenGL ES.
pub const VERSION: (u8, u8) = (3, 0);

/// Extensions of buffers, vertex arrays, shaders, draws, queries and debugging.
const PIPELINE_EXTENSIONS: &[&str] = &[
    "GL_ANGLE_instanced_arrays",
    "GL_EXT_blend_minmax",
    "GL_EXT_debug_marker",
    "GL_EXT_disjoint_timer_query",
    "GL_EXT_draw_buffers",
    "GL_EXT_draw_buffers_indexed",
    "GL_EXT_draw_elements_base_vertex",
    "GL_EXT_frag_depth",
    "GL_EXT_instanced_arrays",
    "GL_EXT_map_buffer_range",
    "GL_EXT_multi_draw_arrays",
    "GL_EXT_occlusion_query_boolean",
    "GL_EXT_robustness",
    "GL_EXT_shader_texture_lod",
    "GL_KHR_debug",
    "GL_KHR_robust_buffer_access_behavior",
    "GL_KHR_robustness",
    "GL_OES_EGL_sync",
    "GL_OES_draw_buffers_indexed",
    "GL_OES_draw_elements_base_vertex",
    "GL_OES_element_index_uint",
    "GL_OES_fragment_precision_high",
    "GL_OES_get_program_binary",
    "GL_OES_mapbuffer",
    "GL_OES_standard_derivatives",
    "GL_OES_surfaceless_context",
    "GL_OES_vertex_array_object",
    "GL_OES_vertex_half_float",
];

/// Extensions of formats, textures, samplers and framebuffers.
const IMAGE_EXTENSIONS: &[&str] = &[
    "GL_ARM_rgba8",
    "GL_EXT_color_buffer_float",
    "GL_EXT_color_buffer_half_float",
    "GL_EXT_compressed_ETC1_RGB8_sub_texture",
    "GL_EXT_copy_image",
    "GL_EXT_discard_framebuffer",
    "GL_EXT_float_blend",
    "GL_EXT_multisampled_render_to_texture",
    "GL_EXT_multisampled_render_to_texture2",
    "GL_EXT_read_format_bgra",
    "GL_EXT_render_snorm",
    "GL_EXT_sRGB",
    "GL_EXT_sRGB_write_control",
    "GL_EXT_separate_depth_stencil",
    "GL_EXT_shadow_samplers",
    "GL_EXT_texture_border_clamp",
    "GL_EXT_texture_compression_astc_decode_mode",
    "GL_EXT_texture_compression_astc_decode_mode_rgb9e5",
    "GL_EXT_texture_filter_anisotropic",
    "GL_EXT_texture_format_BGRA8888",
    "GL_EXT_texture_norm16",
    "GL_EXT_texture_rg",
    "GL_EXT_texture_sRGB_R8",
    "GL_EXT_texture_sRGB_RG8",
    "GL_EXT_texture_sRGB_decode",
    "GL_EXT_texture_storage",
    "GL_EXT_texture_type_2_10_10_10_REV",
    "GL_EXT_unpack_subimage",
    "GL_KHR_texture_compression_astc_hdr",
    "GL_KHR_texture_compression_astc_ldr",
    "GL_KHR_texture_compression_astc_sliced_3d",
    "GL_NV_fbo_color_attachments",
    "GL_OES_EGL_image",
    "GL_OES_compressed_ETC1_RGB8_texture",
    "GL_OES_compressed_paletted_texture",
    "GL_OES_copy_image",
    "GL_OES_depth24",
    "GL_OES_depth_texture",
    "GL_OES_depth_texture_cube_map",
    "GL_OES_fbo_render_mipmap",
    "GL_OES_packed_depth_stencil",
    "GL_OES_required_internalformat",
    "GL_OES_rgb8_rgba8",
    "GL_OES_texture_3D",
    "GL_OES_texture_border_clamp",
    "GL_OES_texture_compression_astc",
    "GL_OES_texture_float",
    "GL_OES_texture_float_linear",
    "GL_OES_texture_half_float",
    "GL_OES_texture_half_float_linear",
    "GL_OES_texture_npot",
    "GL_OES_texture_stencil8",
];

/// In alphabetical order.
pub fn extensions() -> Vec<&'static str> {
    let mut names = [PIPELINE_EXTENSIONS, IMAGE_EXTENSIONS].concat();
    names.sort_unstable();
    names
}
