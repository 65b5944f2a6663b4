@vertex
#version 320 es
in vec4 position;
out Vertex { vec2 uv; } vertex;
void main() { gl_Position = position; vertex.uv = position.xy; }
@control
#version 320 es
layout(vertices = 3) out;
in Vertex { vec2 uv; } vertices[];
out vec2 uvs[];
patch out float bulge[2];
void main() {
    uvs[gl_InvocationID] = vertices[gl_InvocationID].uv;
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_PatchVerticesIn - 1 - gl_InvocationID].gl_Position;
    barrier();
    bulge[gl_PrimitiveID] = uvs[1].x;
    gl_TessLevelOuter = float[](1.0, 2.5, min(uvs[0].y * 4.0, 4.0), 2.0);
    gl_TessLevelInner[0] = 3.0;
}
@evaluation
#version 320 es
layout(triangles, fractional_odd_spacing, cw) in;
in vec2 uvs[];
patch in float bulge[2];
out vec4 tint;
void main() {
    gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
    tint = vec4(uvs[gl_PrimitiveID], bulge[0], gl_TessLevelInner[1]);
}
@fragment
#version 320 es
in mediump vec4 tint;
out mediump vec4 result;
void main() { result = tint; }
@capture tint
