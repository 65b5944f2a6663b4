//! EGL's scalar types, and its enums without the `EGL_` prefix.

/// `EGLint`. It stands for `EGLenum` and `EGLBoolean` too, which C passes in the same way.
pub type Int = i32;
/// `EGLAttrib`
pub type Attrib = isize;

include!(concat!(env!("OUT_DIR"), "/egl_enums.rs"));

// The enums below are newer than the registry in `khronos_api`.

/// `EGL_PLATFORM_XCB_EXT`, of `EGL_EXT_platform_xcb`
pub const PLATFORM_XCB_EXT: Int = 0x31DC;
/// `EGL_PLATFORM_XCB_SCREEN_EXT`, of `EGL_EXT_platform_xcb`
pub const PLATFORM_XCB_SCREEN_EXT: Int = 0x31DE;
/// `EGL_PRESENT_OPAQUE_EXT`, of `EGL_EXT_present_opaque`
pub const PRESENT_OPAQUE_EXT: Int = 0x31DF;
/// `EGL_RENDERER_EXT`, of `EGL_EXT_device_query_name`
pub const RENDERER_EXT: Int = 0x335F;
/// `EGL_DRM_RENDER_NODE_FILE_EXT`, of `EGL_EXT_device_drm_render_node`
pub const DRM_RENDER_NODE_FILE_EXT: Int = 0x3377;
