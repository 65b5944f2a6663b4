// One triangle that covers the picture, on the far plane.

uniform mat4 unproject;

out vec4 far_point;

void main() {
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 1.0, 1.0);
    far_point = unproject * gl_Position;
}
