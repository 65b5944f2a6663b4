//! One GL command, with its signature in Rust's types.

use crate::children;
use roxmltree::Node;

/// The vendor suffixes that are stripped from a command's name to find its method.
const VENDORS: [&str; 9] = ["ANDROID", "ANGLE", "APPLE", "ARM", "EXT", "KHR", "NV", "OES", "OVR"];

/// Extension commands that mean something other than the core command of the same name.
const UNLIKE_CORE: [&str; 1] = ["glRenderbufferStorageMultisampleEXT"];

/// A GL command from the registry.
#[derive(Debug)]
pub struct Command {
    /// The name as C spells it, such as `glTexImage3DOES`.
    pub name: String,
    /// Whether the command belongs to a core version, as opposed to an extension.
    pub is_core: bool,
    /// The parameters, in C's order.
    pub parameters: Vec<Parameter>,
    /// The Rust return type, which is `()` for `void`.
    pub result: String,
}

/// One parameter of a [`Command`].
#[derive(Debug)]
pub struct Parameter {
    /// The name as C spells it, which may be a keyword of Rust.
    pub name: String,
    /// The Rust type. `void *` points to `u8`, and handles and callbacks are `*mut u8`.
    pub ty: String,
    /// Whether the parameter is a single enum, even if C declares it as an integer.
    pub is_enum: bool,
}

impl Parameter {
    fn parse(node: Node) -> Self {
        let (name, ty) = (declared_name(node).to_owned(), declared_type(node));
        let is_declared = children(node, "ptype").any(|ty| ty.text() == Some("GLenum"));
        let is_enum = (is_declared || name == "internalformat") && !ty.starts_with('*');
        Self { name, ty, is_enum }
    }
}

impl Command {
    pub(crate) fn parse(node: Node, is_core: bool) -> Self {
        let parameters = children(node, "param").map(Parameter::parse).collect();
        let result = declared_type(prototype(node));
        Self { name: name(node).to_owned(), is_core, parameters, result }
    }

    /// Returns the name as a C string and then the signature, as the trampoline macros take them:
    /// `c"glClear", fn glClear(p0: u32) -> ()`.
    pub fn declaration(&self) -> String {
        let Self { name, parameters, result, .. } = self;
        let parameters = parameters.iter().enumerate().map(|(n, it)| format!("p{n}: {}", it.ty));
        format!("c{name:?}, fn {name}({}) -> {result}", parameters.collect::<Vec<_>>().join(", "))
    }

    /// Returns the method of `Context` that implements the command and its aliases, such as
    /// `tex_image_3d`.
    pub fn method(&self) -> String {
        let name = &self.name["gl".len()..];
        let unsuffixed = VENDORS.iter().find_map(|vendor| name.strip_suffix(vendor));
        snake_case(unsuffixed.filter(|_| !UNLIKE_CORE.contains(&&*self.name)).unwrap_or(name))
    }
}

pub(crate) fn name<'a>(command: Node<'a, 'a>) -> &'a str {
    declared_name(prototype(command))
}

fn prototype<'a>(command: Node<'a, 'a>) -> Node<'a, 'a> {
    children(command, "proto").next().expect("a command has a prototype")
}

fn declared_name<'a>(declaration: Node<'a, 'a>) -> &'a str {
    children(declaration, "name").find_map(|name| name.text()).expect("a declaration has a name")
}

fn declared_type(declaration: Node) -> String {
    let before_name = declaration.children().take_while(|child| !child.has_tag_name("name"));
    rust_type(&before_name.filter_map(|child| child.text()).collect::<String>())
}

fn rust_type(c_type: &str) -> String {
    let depth = c_type.matches('*').count();
    let pointer = if c_type.starts_with("const") { "*const " } else { "*mut " };
    let base = c_type.trim_start_matches("const ").split([' ', '*']).next().unwrap_or_default();
    let base = match base {
        "void" if depth == 0 => "()",
        "void" | "GLboolean" | "GLchar" | "GLubyte" => "u8",
        "GLbitfield" | "GLenum" | "GLuint" => "u32",
        "GLfixed" | "GLint" | "GLsizei" => "i32",
        "GLclampf" | "GLfloat" => "f32",
        "GLint64" => "i64",
        "GLuint64" => "u64",
        "GLintptr" | "GLsizeiptr" => "isize",
        "GLDEBUGPROC" | "GLDEBUGPROCKHR" | "GLeglImageOES" | "GLsync" => "*mut u8",
        other => panic!("no Rust type is known for {other}"),
    };
    pointer.repeat(depth) + base
}

/// Starts a word at each capital or number, so `EGLImageTexture2D` gives `egl_image_texture_2d`.
fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut result = String::new();
    for (index, letter) in letters.iter().enumerate() {
        if let Some(previous) = index.checked_sub(1).map(|before| letters[before]) {
            let next_is_small = letters.get(index + 1).is_some_and(char::is_ascii_lowercase);
            let starts_word =
                letter.is_ascii_uppercase() && (previous.is_ascii_lowercase() || next_is_small);
            let in_number =
                result.rsplit('_').next().is_some_and(|w| w.starts_with(char::is_numeric));
            if starts_word || (letter.is_ascii_digit() && !in_number) {
                result.push('_');
            }
        }
        result.push(letter.to_ascii_lowercase());
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_split_at_capitals_and_numbers() {
        assert_eq!(snake_case("EGLImageTargetTexture2D"), "egl_image_target_texture_2d");
        assert_eq!(snake_case("TexStorage2DMultisample"), "tex_storage_2d_multisample");
        assert_eq!(snake_case("UniformMatrix2x3fv"), "uniform_matrix_2x3fv");
        assert_eq!(snake_case("VertexAttribI4ui"), "vertex_attrib_i_4ui");
        assert_eq!(snake_case("GetInteger64i_v"), "get_integer_64i_v");
    }

    #[test]
    fn c_types_become_rust_types() {
        assert_eq!(rust_type("const GLchar *const*"), "*const *const u8");
        assert_eq!(rust_type("void **"), "*mut *mut u8");
        assert_eq!(rust_type("GLsizeiptr "), "isize");
        assert_eq!(rust_type("void "), "()");
    }
}
