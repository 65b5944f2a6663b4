@vertex
#version 320 es
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
out vec4 tint;
void main() { gl_Position = position; gl_PointSize = 5.0; tint = color; }
@fragment
#version 320 es
#extension GL_EXT_shader_pixel_local_storage : require
precision highp float;
in vec4 tint;
__pixel_localEXT Pixel { layout(rg16f) vec2 normals[2]; layout(r32ui) highp uint count; } pixel;
void main() {
    pixel.normals[pixel.count++] = tint.xy + dFdx(pixel.normals[1]);
}
