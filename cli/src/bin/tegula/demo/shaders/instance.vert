layout(location = 0) in vec3 shape_position;
layout(location = 1) in vec3 shape_normal;
layout(location = 2) in mat3x4 transform_rows;
layout(location = 5) in vec4 instance_finish;

// At the centroid, so that a thin triangle is never shaded from outside itself.
centroid out vec3 position;
centroid out vec3 normal;
centroid out vec3 local;
flat out vec4 finish;

void main() {
    // The cofactors carry normals through a transform that stretches.
    mat3 m = transpose(mat3(transform_rows));
    normal = normalize(mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * shape_normal);
    position = vec4(shape_position, 1.0) * transform_rows;
    local = shape_position;
    finish = instance_finish;
    gl_Position = view * vec4(position, 1.0);
}
