//! Lists the enums and the commands, with a way to call each command, and the seed programs.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};
use tegula_registry::{Command, Registry};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=seeds");
    let directory = PathBuf::from(env::var("OUT_DIR")?);
    let registry = Registry::load();

    let enums = registry.enums.iter();
    let enums = enums.filter_map(|(name, &value)| Some((name, u32::try_from(value).ok()?)));
    fs::write(directory.join("enums.rs"), format!("&{:?}", Vec::from_iter(enums)))?;

    let (mut methods, mut commands) = (BTreeSet::new(), String::new());
    for command in registry.commands.iter().filter(|command| methods.insert(command.method())) {
        writeln!(commands, "{},", describe(command))?;
    }
    fs::write(directory.join("commands.rs"), format!("&[{commands}]"))?;

    let paths = fs::read_dir("seeds")?.map(|entry| entry?.path().canonicalize());
    let paths = paths.collect::<Result<BTreeSet<_>, _>>()?;
    let programs = String::from_iter(paths.iter().map(|path| format!("include_str!({path:?}),")));
    Ok(fs::write(directory.join("programs.rs"), format!("&[{programs}]"))?)
}

fn describe(Command { name, parameters, result, .. }: &Command) -> String {
    let declared = Vec::from_iter(parameters.iter().map(|it| (&it.name, &it.ty)));
    let types = Vec::from_iter(parameters.iter().map(|it| it.ty.as_str())).join(", ");
    let passed = parameters.iter().enumerate().map(|(index, parameter)| match &*parameter.ty {
        "f32" => format!("f32::from_bits(_words[{index}] as u32),"),
        _ => format!("_words[{index}] as _,"),
    });
    format!(
        "Command {{ name: {name:?}, parameters: &{declared:?}, call: |address, _words| unsafe {{
            transmute::<*const c_void, unsafe extern \"C\" fn({types}) {}>(address)({});
        }} }}",
        if result == "()" { String::new() } else { format!("-> {result}") },
        String::from_iter(passed),
    )
}
