@vertex
#version 320 es
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
out vec4 tint;
void main() { gl_Position = position; gl_PointSize = 5.0; tint = color; }
@fragment
#version 320 es
precision highp float;
layout(early_fragment_tests) in;
layout(blend_support_all_equations) out;
layout(binding = 0, offset = 4) uniform atomic_uint counter[2];
layout(rgba8) writeonly uniform highp image2D picture;
uniform highp samplerBuffer image;
in vec4 tint;
out vec4 result;
void main() {
    result = tint + texelFetch(image, int(atomicCounterIncrement(counter[int(tint.x)])));
    imageStore(picture, ivec2(gl_FragCoord), result);
}
