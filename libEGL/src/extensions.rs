//! Extension strings. Clients test them even for what EGL 1.5 made core.

use std::ffi::CStr;

/// Joins names into a C string.
macro_rules! list {
    ($first:ident $($rest:ident)*) => {
        c_string(concat!(stringify!($first), $(" ", stringify!($rest),)* "\0"))
    };
}

pub const fn c_string(terminated: &str) -> &CStr {
    match CStr::from_bytes_with_nul(terminated.as_bytes()) {
        Ok(string) => string,
        Err(_) => c"",
    }
}

pub const CLIENT: &CStr = list! {
    EGL_EXT_client_extensions
    EGL_EXT_device_base
    EGL_EXT_device_enumeration
    EGL_EXT_device_query
    EGL_EXT_platform_base
    EGL_EXT_platform_device
    EGL_EXT_platform_wayland
    EGL_EXT_platform_x11
    EGL_EXT_platform_xcb
    EGL_KHR_client_get_all_proc_addresses
    EGL_KHR_platform_wayland
    EGL_KHR_platform_x11
    EGL_MESA_platform_surfaceless
};

pub const DISPLAY: &CStr = list! {
    EGL_EXT_buffer_age
    EGL_EXT_create_context_robustness
    EGL_EXT_pixel_format_float
    EGL_EXT_present_opaque
    EGL_EXT_swap_buffers_with_damage
    EGL_IMG_context_priority
    EGL_KHR_config_attribs
    EGL_KHR_create_context
    EGL_KHR_create_context_no_error
    EGL_KHR_fence_sync
    EGL_KHR_get_all_proc_addresses
    EGL_KHR_gl_colorspace
    EGL_KHR_gl_renderbuffer_image
    EGL_KHR_gl_texture_2D_image
    EGL_KHR_gl_texture_3D_image
    EGL_KHR_gl_texture_cubemap_image
    EGL_KHR_image_base
    EGL_KHR_no_config_context
    EGL_KHR_partial_update
    EGL_KHR_reusable_sync
    EGL_KHR_surfaceless_context
    EGL_KHR_swap_buffers_with_damage
    EGL_KHR_wait_sync
    EGL_MESA_configless_context
};

pub const DEVICE: &CStr = list! {
    EGL_EXT_device_drm_render_node
    EGL_EXT_device_query_name
    EGL_MESA_device_software
};

pub const GLX: &CStr = list! {
    GLX_ARB_create_context
    GLX_ARB_create_context_no_error
    GLX_ARB_create_context_profile
    GLX_ARB_create_context_robustness
    GLX_ARB_framebuffer_sRGB
    GLX_ARB_get_proc_address
    GLX_ARB_multisample
    GLX_EXT_buffer_age
    GLX_EXT_create_context_es2_profile
    GLX_EXT_create_context_es_profile
    GLX_EXT_framebuffer_sRGB
    GLX_EXT_swap_control
    GLX_EXT_visual_info
    GLX_EXT_visual_rating
    GLX_MESA_swap_control
    GLX_SGI_swap_control
};
