@vertex
#version 320 es
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
out vec4 tint;
void main() { gl_Position = position; gl_PointSize = 5.0; tint = color; }
@fragment
#version 320 es
precision highp float;
layout(blend_support_all_equations) out;
uniform sampler2D image;
in vec4 tint;
out vec4 result;
void main() { result = tint.yzwx + texture(image, tint.xy * 3.0) * 0.5; }
