//! The options that switch on the developers' tools. Each becomes a variable that the driver reads.

use std::ffi::OsString;

pub type Variable = (&'static str, OsString);

#[derive(clap::Args)]
#[group(id = "tools")]
#[command(next_help_heading = "Tools")]
pub struct Options {
    /// Explain every GL and EGL error on stderr
    #[arg(long)]
    log: bool,
}

impl Options {
    /// Those of the options given. The others are inherited.
    pub fn variables(&self) -> Vec<Variable> {
        let switch = |is_on: bool| is_on.then(|| "1".into());
        let values = [("TEGULA_LOG", switch(self.log))];
        values.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}
