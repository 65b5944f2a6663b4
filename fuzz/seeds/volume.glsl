@vertex
#version 320 es
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
out vec4 tint;
void main() { gl_Position = position; gl_PointSize = 5.0; tint = color; }
@fragment
#version 320 es
precision highp float;
uniform highp sampler3D image;
in vec4 tint;
out vec4 result;
void main() {
    result = texture(image, tint.xyz, tint.w) + texelFetch(image, ivec3(tint * 9.0), 1);
}
