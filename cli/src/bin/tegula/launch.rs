//! `tegula run` and `tegula env`.

use crate::tools::{self, Variable};
use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};
use tegula::Libraries;

/// The options that make a program's environment.
#[derive(clap::Args)]
#[group(id = "environment")]
pub struct Options {
    /// Only put libEGL and libGLESv2 first, and leave GLX and the toolkits alone
    #[arg(long)]
    egl_only: bool,
    /// Refuse desktop OpenGL, in place of giving it to the system's driver
    #[arg(long, conflicts_with = "egl_only")]
    es_only: bool,
    #[command(flatten)]
    tools: tools::Options,
}

impl Options {
    pub fn variables(&self, libraries: &Libraries) -> Vec<Variable> {
        let mut variables =
            if self.egl_only { libraries.egl_variables() } else { libraries.variables() };
        variables.extend(self.es_only.then(|| ("TEGULA_DESKTOP_GL", "none".into())));
        [variables, self.tools.variables()].concat()
    }
}

/// Becomes the program, so that signals and the exit status are its own. Returns only if that
/// fails, with the status that a shell would give.
pub fn run(variables: Vec<Variable>, words: &[OsString]) -> ExitCode {
    explain_failure(words, &command(variables, words).exec())
}

/// `words` starts with the program.
pub fn command(variables: Vec<Variable>, words: &[OsString]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).envs(variables);
    command
}

pub fn explain_failure(words: &[OsString], error: &io::Error) -> ExitCode {
    eprintln!("tegula: cannot run {}: {error}", words[0].display());
    ExitCode::from(if error.kind() == io::ErrorKind::NotFound { 127 } else { 126 })
}

/// Starts this process again unless it has the variables. The commands that draw in it need that.
pub fn restart_with(variables: Vec<Variable>) -> io::Result<()> {
    if variables.iter().all(|(name, value)| env::var_os(name).as_ref() == Some(value)) {
        return Ok(());
    }
    Err(Command::new(env::current_exe()?).args(env::args_os().skip(1)).envs(variables).exec())
}

pub fn print_variables(variables: Vec<Variable>, output: &mut impl Write) -> io::Result<()> {
    for (name, value) in variables {
        write!(output, "export {name}=")?;
        output.write_all(&quoted(value.as_bytes()))?;
        writeln!(output)?;
    }
    Ok(())
}

/// Quotes bytes as one word of a POSIX shell.
fn quoted(word: &[u8]) -> Vec<u8> {
    if word.iter().all(|byte| byte.is_ascii_alphanumeric() || b"/:._-+".contains(byte)) {
        return word.to_vec();
    }
    let pieces: Vec<&[u8]> = word.split(|&byte| byte == b'\'').collect();
    [b"'", &pieces.join(&b"'\\''"[..])[..], b"'"].concat()
}

#[cfg(test)]
mod tests {
    use super::quoted;

    #[test]
    fn only_words_that_need_it_are_quoted() {
        assert_eq!(quoted(b"/opt/lib:/usr/lib"), b"/opt/lib:/usr/lib");
        assert_eq!(quoted(b"/it's $HOME"), b"'/it'\\''s $HOME'");
    }
}
