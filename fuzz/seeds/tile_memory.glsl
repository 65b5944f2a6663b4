@vertex
#version 320 es
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
out vec4 tint;
void main() { gl_Position = position; gl_PointSize = 5.0; tint = color; }
@fragment
#version 320 es
#extension GL_EXT_shader_framebuffer_fetch : require
#extension GL_ARM_shader_framebuffer_fetch_depth_stencil : require
#extension GL_EXT_shader_implicit_conversions : enable
precision highp float;
in vec4 tint;
layout(location = 0) inout vec4 result;
layout(location = 1) out uvec4 numbers;
void main() {
    precise float depth = fma(gl_LastFragDepthARM, 2, tint.z);
    result = result.gbar * depth + tint;
    numbers = uvec4(gl_LastFragStencilARM, gl_PrimitiveID, gl_Layer, gl_HelperInvocation) + 1;
}
