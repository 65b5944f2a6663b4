@vertex
#version 320 es
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
out vec4 tint;
void main() { gl_Position = position; gl_PointSize = 5.0; tint = color; }
@fragment
#version 320 es
precision highp float;
uniform highp sampler2DMS image;
in vec4 tint;
out vec4 result;
void main() {
    result = texelFetch(image, ivec2(tint * 9.0), int(tint.w * 9.0));
}
