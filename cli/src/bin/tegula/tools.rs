//! The options that switch on the developers' tools. Each becomes a variable that the driver reads.

use clap::builder::PossibleValuesParser;
use std::ffi::OsString;

pub type Variable = (&'static str, OsString);

#[derive(clap::Args)]
#[group(id = "tools")]
#[command(next_help_heading = "Tools")]
pub struct Options {
    /// Explain every GL and EGL error on stderr
    #[arg(long)]
    log: bool,
    #[command(flatten)]
    device: Device,
    /// Fill what the specification leaves undefined with a loud pattern
    #[arg(long)]
    poison: bool,
}

impl Options {
    /// Returns the variables of the options that were given. The program inherits the others.
    pub fn variables(&self) -> Vec<Variable> {
        let switch = |is_on: bool| is_on.then(|| "1".into());
        let values = [("TEGULA_LOG", switch(self.log)), ("TEGULA_POISON", switch(self.poison))];
        given(values).chain(self.device.variables()).collect()
    }
}

/// The options that reach the shader compiler.
#[derive(clap::Args)]
pub struct Device {
    /// Keep to this device's version, extensions and pixel local storage
    #[arg(long, value_name = "DEVICE", value_parser = profiles())]
    profile: Option<String>,
    /// How mediump and lowp floats are computed
    #[arg(long, value_name = "FORMAT", value_parser = ["fp16", "fp32"])]
    mediump: Option<String>,
}

impl Device {
    pub fn variables(&self) -> Vec<Variable> {
        let values = [("TEGULA_PROFILE", &self.profile), ("TEGULA_MEDIUMP", &self.mediump)];
        given(values.map(|(name, value)| (name, value.as_ref().map(OsString::from)))).collect()
    }
}

fn profiles() -> PossibleValuesParser {
    PossibleValuesParser::new(tegula_gles::PROFILES.iter().map(|profile| profile.name))
}

fn given(
    values: impl IntoIterator<Item = (&'static str, Option<OsString>)>,
) -> impl Iterator<Item = Variable> {
    values.into_iter().filter_map(|(name, value)| Some((name, value?)))
}
