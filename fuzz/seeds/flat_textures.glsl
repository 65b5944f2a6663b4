@vertex
#version 320 es
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
out vec4 tint;
void main() { gl_Position = position; gl_PointSize = 5.0; tint = color; }
@fragment
#version 320 es
precision highp float;
uniform sampler2D image;
layout(binding = 1) uniform highp sampler2DShadow shadow;
layout(binding = 2) uniform highp usampler2D numbers[2];
sample in vec4 tint;
out vec4 result;
void main() {
    ivec2 at = ivec2(tint.xy * 40.0);
    result = texture(image, tint.xy) + textureGradOffset(image, tint.zw, tint.xx, tint.yy, ivec2(-8, 7))
        + textureGatherOffset(image, tint.yx, at, 2) + texelFetch(image, at, int(tint.z * 4.0))
        + textureProj(shadow, tint) + vec4(textureLod(numbers[gl_SampleID & 1], tint.xy, tint.w))
        + interpolateAtOffset(tint, gl_SamplePosition) + vec2(textureSize(image, at.x)).xyxy;
    gl_SampleMask[0] = gl_SampleMaskIn[0] ^ at.y;
}
