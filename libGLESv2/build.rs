//! Generates the enums, the C entry points and the device profiles from Khronos's registry.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::path::PathBuf;
use tegula_registry::{Command, Parameter, Profile, Registry, VERSION, extensions};

/// The prefixes of the methods that still run on a lost context (ES 3.2, section 2.3.2).
const RUN_WHEN_LOST: [&str; 4] =
    ["get_error", "get_graphics_reset_status", "get_query_object", "get_synciv"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let registry = Registry::load();
    let directory = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(directory.join("enums.rs"), enums(&registry)?)?;
    std::fs::write(directory.join("entry_points.rs"), entry_points(&registry)?)?;
    std::fs::write(directory.join("guards.rs"), guards(&registry)?)?;
    std::fs::write(directory.join("profiles.rs"), profiles(&registry)?)?;
    let advertised = format!(
        "pub const VERSION: (u8, u8) = {VERSION:?};\npub const EXTENSIONS: &[&str] = &{:?};\n",
        extensions()
    );
    Ok(std::fs::write(directory.join("advertised.rs"), advertised)?)
}

/// Generates a constant for each enum, and the table from values to names that messages use.
fn enums(registry: &Registry) -> Result<String, fmt::Error> {
    let mut code = String::new();
    let mut shortest_names = BTreeMap::<u64, &str>::new();
    for (name, &value) in &registry.enums {
        let ty = if u32::try_from(value).is_ok() { "u32" } else { "u64" };
        let prefix = if name.starts_with(char::is_numeric) { "_" } else { "" };
        writeln!(code, "/// `GL_{name}`.\npub const {prefix}{name}: {ty} = {value:#x};")?;
        // Small values and powers of two have too many meanings to name.
        if (0x100..0x10000).contains(&value) && !value.is_power_of_two() {
            let shortest = shortest_names.entry(value).or_insert(name);
            *shortest = std::cmp::min_by_key(*shortest, name, |name| name.len());
        }
    }
    writeln!(code, "static NAMES: &[(u32, &str)] = &{:?};", Vec::from_iter(shortest_names))?;
    Ok(code)
}

/// Generates one C function for each method of `Context`, and the table that finds it by name.
fn entry_points(registry: &Registry) -> Result<String, fmt::Error> {
    let mut by_method = BTreeMap::<String, &Command>::new();
    let mut table = String::new();
    for command in &registry.commands {
        let method = command.method();
        writeln!(table, "({:?}, Address({method} as *const c_void)),", command.name)?;
        // The commands are sorted by name, which puts a core command before its aliases.
        let first = by_method.entry(method).or_insert(command);
        assert_eq!(
            first.parameters.len(),
            command.parameters.len(),
            "{} is no alias",
            command.name
        );
    }
    let mut code = format!("static ENTRY_POINTS: &[(&str, Address)] = &[\n{table}];\n");
    for (method, command) in &by_method {
        write_entry_point(&mut code, method, command)?;
    }
    Ok(code)
}

fn write_entry_point(code: &mut String, method: &str, command: &Command) -> fmt::Result {
    let Command { name, parameters, result, .. } = command;
    let (mut declared, mut passed) = (Vec::new(), Vec::new());
    for (index, parameter) in parameters.iter().enumerate() {
        declared.push(format!("p{index}: {}", parameter.ty));
        passed.push(format!(
            "\n// SAFETY: the application passes what the specification asks of it.
            unsafe {{ Argument::decode(p{index}, {:?}) }}?",
            parameter.name
        ));
    }
    let returns = if result == "()" { String::new() } else { format!("-> {result}") };
    writeln!(
        code,
        "#[allow(clippy::unit_arg)]
        #[inline(never)]
        unsafe extern \"C\" fn {method}({}) {returns} {{
            let command = &const {{ Command {{ name: {name:?}, runs_when_lost: {} }} }};
            dispatch(command, {}, |context| Context::{method}(context, {}).into_result())
        }}",
        declared.join(", "),
        RUN_WHEN_LOST.iter().any(|prefix| method.starts_with(prefix)),
        result_on_error(method, result),
        passed.join(", "),
    )
}

/// Generates the table of device profiles.
fn profiles(registry: &Registry) -> Result<String, fmt::Error> {
    let mut code = String::from("&[\n");
    for Profile { device, extensions, missing_commands, missing_enums } in &registry.profiles {
        writeln!(
            code,
            "Profile {{ name: {:?}, version: {:?}, local_storage_bytes: {},
                extensions: &{extensions:?}, missing_commands: &{:?}, missing_enums: &{:?} }},",
            device.name,
            device.version,
            device.local_storage_bytes,
            Vec::from_iter(missing_commands),
            Vec::from_iter(missing_enums.iter().filter(|&&value| value <= u32::MAX.into())),
        )?;
    }
    Ok(code + "]")
}

/// Generates a guard for each command that can violate a device profile. A guard checks the call
/// against the profile, and then calls the ordinary entry point.
fn guards(registry: &Registry) -> Result<String, fmt::Error> {
    let mut code = String::from("&[\n");
    let mut by_method = BTreeMap::new();
    for command @ Command { name, .. } in &registry.commands {
        // An alias may differ in the signedness of a parameter from the command that the entry
        // point was generated for, so the guard uses that command's signature.
        let method = command.method();
        let Command { parameters, result, .. } = by_method.entry(method.clone()).or_insert(command);
        let list = |format: &dyn Fn(usize, &Parameter) -> Option<String>| {
            let items = parameters.iter().enumerate().filter_map(|(n, it)| format(n, it));
            items.collect::<Vec<_>>().join(", ")
        };
        // The values of the higher `GL_TEXTUREi` coincide with unrelated enums.
        let takes_enums = name != "glActiveTexture";
        let enums = list(&|n, it| (it.is_enum && takes_enums).then(|| format!("p{n}.into()")));
        let is_missing = registry.profiles.iter().any(|it| it.missing_commands.contains(name));
        if enums.is_empty() && !is_missing {
            continue;
        }
        let call = format!(
            "// SAFETY: the application passes what the specification asks of it.
            unsafe {{ {method}({}) }}",
            list(&|n, _| Some(format!("p{n}")))
        );
        let (returns, otherwise) = match &**result {
            "()" => Default::default(),
            _ => {
                (format!("-> {result}"), format!("else {{ {} }}", result_on_error(&method, result)))
            }
        };
        writeln!(
            code,
            "({name:?}, Address({{
                unsafe extern \"C\" fn guard({}) {returns} {{
                    if crate::profile::allows_call({name:?}, &[{enums}]) {{\n{call}\n}} {otherwise}
                }}
                guard as *const c_void
            }})),",
            list(&|n, it| Some(format!("p{n}: {}", it.ty))),
        )?;
    }
    Ok(code + "]")
}

/// Returns the expression that a command evaluates to when it fails or has no context.
fn result_on_error(method: &str, result: &str) -> &'static str {
    match (method, result) {
        ("client_wait_sync", _) => "gl::WAIT_FAILED",
        ("get_program_resource_index" | "get_uniform_block_index", _) => "gl::INVALID_INDEX",
        ("get_framebuffer_pixel_local_storage_size", _) => "0",
        // Every other signed result is a location.
        (_, "i32") => "-1",
        (_, "()") => "()",
        _ => "Default::default()",
    }
}
