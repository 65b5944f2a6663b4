//! The extensions' functions that glow lacks. A texture is its number, or zero.

use super::counters::Report;

tegula_conformance::entry_points! {
    set_local_storage_size = glFramebufferPixelLocalStorageSizeEXT(target: u32, size: i32);
    local_storage_size = glGetFramebufferPixelLocalStorageSizeEXT(target: u32) -> i32;
    clear_local_storage = glClearPixelLocalStorageuiEXT(offset: i32, n: i32, values: Option<&[u32; 8]>);
    fetch_barrier = glFramebufferFetchBarrierEXT();
    take_pass_reports = tegulaTakePassReports(capacity: u32, reports: &mut [Report; 16]) -> u32;
    clear_texture = glClearTexSubImageEXT(
        texture: u32, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
        format: u32, kind: u32, texel: &[u8; 4]
    );
    texture_view = glTextureViewOES(
        view: u32, target: u32, texture: u32, format: u32, level: u32, levels: u32, layer: u32, layers: u32
    );
    store_multisampled = glRenderbufferStorageMultisampleEXT(
        target: u32, samples: i32, format: u32, width: i32, height: i32
    );
    attach_multisampled = glFramebufferTexture2DMultisampleEXT(
        target: u32, attachment: u32, face: u32, texture: u32, level: i32, samples: i32
    );
    attach_views = glFramebufferTextureMultiviewOVR(
        target: u32, attachment: u32, texture: u32, level: i32, first: i32, views: i32
    );
    attach_multisampled_views = glFramebufferTextureMultisampleMultiviewOVR(
        target: u32, attachment: u32, texture: u32, level: i32, samples: i32, first: i32, views: i32
    );
}
