@vertex
#version 300 es
layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
in mat2 twist;
layout(std140) uniform Scene { layout(row_major) mat3x4 view; bvec2 flags; ivec3 steps[2]; } scene;
uniform float weights[4];
const float table[3] = float[](1.0, sqrt(2.0), 1.0 / 0.0);
centroid out vec4 tint;
flat out uvec2 ids[2];
int[2] pair(inout vec4 v, int i) { v[i]++; return int[2](i, -i % 3); }
void main() {
    tint = color * weights[gl_VertexID] + table[gl_InstanceID];
    switch (pair(tint, scene.steps[gl_VertexID].y)[1]) {
    case 0: tint.xy *= twist;
    default: break;
    case -1: tint = scene.view * tint.zyx;
    }
    ids = uvec2[](uvec2(gl_VertexID, ids.length()), uvec2(scene.flags) << 31u);
    gl_Position = position;
    gl_PointSize = 3.0;
}
@fragment
#version 300 es
precision mediump float;
centroid in vec4 tint;
flat in uvec2 ids[2];
layout(location = 0) out vec4 result[2];
void main() {
    vec4 whole, part = modf(tint, whole);
    int n = 0;
    do { part = part.yzwx * inverse(mat4(2)); if (part.x > 0.5) continue; n += 1; } while (n++ < 3);
    result[0] = part;
    result[1] = vec4(unpackHalf2x16(ids[1].x), ids[0] == ids[1], isnan(whole.w));
}
@capture tint
@capture ids[1]
