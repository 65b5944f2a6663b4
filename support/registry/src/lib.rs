//! Reads the enums and commands of OpenGL ES from Khronos's `gl.xml`, for build scripts.
//!
//! `supported.rs` lists what the driver advertises, and `profiles.rs` what some devices have.
//! [`Registry::load`] selects the matching parts of the registry, and `command.rs` translates their
//! signatures to Rust.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod command;
mod profiles;
mod supported;

pub use command::{Command, Parameter};
pub use profiles::Device;
pub use supported::{VERSION, extensions};

use roxmltree::{Document, Node};
use std::collections::{BTreeMap, BTreeSet};

/// The registry's name for every version of OpenGL ES from 2.0 on.
const API: &str = "gles2";

/// Commands that EXT_texture_storage has only in desktop OpenGL, though the registry lists them.
const DESKTOP_ONLY: [&str; 4] = [
    "glTexStorage1DEXT",
    "glTextureStorage1DEXT",
    "glTextureStorage2DEXT",
    "glTextureStorage3DEXT",
];

/// The part of Khronos's registry that the driver implements.
pub struct Registry {
    /// The values of all enums of OpenGL ES and its extensions, by name without `GL_`.
    pub enums: BTreeMap<String, u64>,
    /// The commands of [`VERSION`] and of [`extensions`], ordered by name.
    pub commands: Vec<Command>,
    /// One profile for each device that `TEGULA_PROFILE` can name.
    pub profiles: Vec<Profile>,
}

/// What the driver has in common with a device, and what it must hide to imitate the device.
pub struct Profile {
    /// The device that the profile imitates.
    pub device: &'static Device,
    /// The extensions that both the driver and the device have, in ascending order.
    pub extensions: Vec<&'static str>,
    /// The names of the driver's commands that the device lacks.
    pub missing_commands: BTreeSet<String>,
    /// The values of the driver's enums that the device lacks.
    pub missing_enums: BTreeSet<u64>,
}

impl Registry {
    /// Parses the `gl.xml` of the `khronos_api` crate, and panics if it is malformed.
    pub fn load() -> Self {
        let text = str::from_utf8(khronos_api::GL_XML).expect("gl.xml is UTF-8");
        let document = Document::parse(text).expect("gl.xml is well formed");
        let root = document.root_element();

        let versions = || children(root, "feature").filter(|&feature| is_for_es(feature));
        let es_extensions = || {
            grandchildren(root, "extensions", "extension").filter(|&extension| {
                attribute(extension, "supported").split('|').any(|api| api == API)
            })
        };
        let newest = format!("{}.{}", VERSION.0, VERSION.1);
        let advertised = extensions();
        let core = required(versions().filter(|&v| attribute(v, "number") <= &newest), "command");
        let extended = required(
            es_extensions().filter(|&e| advertised.contains(&attribute(e, "name"))),
            "command",
        );
        let es_enums = required(versions().chain(es_extensions()), "enum");

        let enums: BTreeMap<String, u64> = grandchildren(root, "enums", "enum")
            .filter(|&node| is_for_es(node) && es_enums.contains(attribute(node, "name")))
            .filter_map(|node| {
                let name = attribute(node, "name").strip_prefix("GL_")?;
                Some((name.to_owned(), parse_value(attribute(node, "value"))?))
            })
            .collect();
        let mut commands: Vec<Command> = grandchildren(root, "commands", "command")
            .filter_map(|node| {
                let name = command::name(node);
                let is_core = core.contains(name);
                (is_core || extended.contains(name) && !DESKTOP_ONLY.contains(&name))
                    .then(|| Command::parse(node, is_core))
            })
            .collect();
        commands.sort_by(|a, b| a.name.cmp(&b.name));

        let names_in = |(major, minor): (u8, u8), extensions: &[&str], kind| {
            let number = format!("{major}.{minor}");
            let versions = versions().filter(|&v| attribute(v, "number") <= &number);
            let named = es_extensions().filter(|&e| extensions.contains(&attribute(e, "name")));
            required(versions.chain(named), kind)
        };
        let values_in = |version, extensions: &[&str]| -> BTreeSet<u64> {
            let names = names_in(version, extensions, "enum").into_iter();
            names.filter_map(|name| enums.get(name.strip_prefix("GL_")?).copied()).collect()
        };
        let profile = |device: &'static Device| {
            let mut extensions = advertised.clone();
            extensions.retain(|name| device.extensions.contains(name));
            let present = names_in(device.version, &extensions, "command");
            let names = commands.iter().map(|command| command.name.clone());
            Profile {
                device,
                missing_commands: names.filter(|name| !present.contains(&**name)).collect(),
                missing_enums: &values_in(VERSION, &advertised)
                    - &values_in(device.version, &extensions),
                extensions,
            }
        };
        let profiles = profiles::DEVICES.iter().map(profile).collect();
        Self { enums, commands, profiles }
    }
}

/// Returns the names of the enums or commands that some versions or extensions require.
fn required<'a>(
    features: impl Iterator<Item = Node<'a, 'a>>,
    kind: &'static str,
) -> BTreeSet<&'a str> {
    features
        .flat_map(|feature| children(feature, "require"))
        .filter(|&requirement| is_for_es(requirement))
        .flat_map(|requirement| children(requirement, kind))
        .map(|item| attribute(item, "name"))
        .collect()
}

fn parse_value(text: &str) -> Option<u64> {
    match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn is_for_es(node: Node) -> bool {
    node.attribute("api").is_none_or(|api| api == API)
}

fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> &'a str {
    node.attribute(name).unwrap_or_default()
}

fn children<'a>(node: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn grandchildren<'a>(
    node: Node<'a, 'a>,
    group: &'static str,
    tag: &'static str,
) -> impl Iterator<Item = Node<'a, 'a>> {
    children(node, group).flat_map(move |group| children(group, tag))
}
