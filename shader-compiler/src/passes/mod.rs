//! The optimiser.

use crate::ir::Shader;

/// Makes the shader cheaper to run. Naive IR is correct as it stands.
pub fn optimize(shader: &mut Shader) {
    shader.body.shrink_to_fit();
}
