//! The `tegula` command.

mod demo;
#[cfg(feature = "embedded-libraries")]
mod embedded;
mod info;
mod launch;
mod manual;
mod picture;
mod record;
mod shader;
mod tools;

use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;
use tegula::{Driver, Libraries};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// OpenGL ES and EGL on the CPU
#[derive(Parser)]
#[command(name = "tegula", version, after_help = ENVIRONMENT)]
enum Command {
    /// Run a program on the driver, and pass on its exit status
    Run {
        /// The program and its arguments
        #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
        command: Vec<OsString>,
        #[command(flatten)]
        environment: launch::Options,
        #[command(flatten)]
        frames: record::Options,
    },
    /// Print the variables that `run` sets, for `eval "$(tegula env)"`
    Env(launch::Options),
    /// Show the driver's version, limits and extensions
    Info(tools::Options),
    /// Draw a scene into a PNG file
    Demo {
        #[command(flatten)]
        options: demo::Options,
        #[command(flatten)]
        tools: tools::Options,
    },
    /// Compile and link shaders, and report what they cost
    Shader {
        #[command(flatten)]
        options: shader::Options,
        #[command(flatten)]
        device: tools::Device,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(hide = true)]
    Manual,
}

const ENVIRONMENT: &str = "\
Environment:
  TEGULA_THREADS=N                    Render on N threads
  TEGULA_SIMD=avx512|avx2|portable    Use at most these instructions
  TEGULA_JIT=0                        Interpret shaders, and make no machine code
  TEGULA_PERF_MAP=1                   Name that machine code for perf, in /tmp/perf-PID.map
  TEGULA_ANY_GL_CONFIGS=1             Give configs to programs that name any version of OpenGL
  TEGULA_DEFAULT_ES2=1                Give configs to programs that name no API
  TEGULA_LIBGL=1                      Take the calls that EGL programs make through libGL
  TEGULA_DESKTOP_GL=VENDOR|none       Give desktop OpenGL to this GLX vendor, or refuse it
  TEGULA_SHADER_TIMEOUT=SECONDS       Stop a shader after this long; 10 by default, 0 for never
  TEGULA_LOG=1                        Explain every GL and EGL error on stderr
  TEGULA_PROFILE=mali-t760            Keep to that device's version and extensions
  TEGULA_MEDIUMP=fp16                 Compute mediump and lowp floats with 16 bits
  TEGULA_POISON=1                     Fill what is undefined with a loud pattern";

impl Command {
    fn execute(self) -> Result<ExitCode> {
        let output = &mut io::stdout().lock();
        match self {
            Self::Run { command, environment, frames } => {
                let variables = environment.variables(&libraries()?);
                if frames.are_given() {
                    return record::run(&frames, variables, &command);
                }
                return Ok(launch::run(variables, &command));
            }
            Self::Env(environment) => {
                launch::print_variables(environment.variables(&libraries()?), output)?;
            }
            Self::Demo { options, tools } => {
                launch::restart_with(tools.variables())?;
                demo::run(&options, Driver::load(&libraries()?)?, output)?;
            }
            Self::Info(tools) => {
                launch::restart_with(tools.variables())?;
                info::print(&libraries()?, output)?;
            }
            Self::Shader { options, device } => {
                launch::restart_with(device.variables())?;
                return shader::run(&options, output);
            }
            Self::Completions { shell } => {
                // Through a buffer, since the generator panics if a write fails.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "tegula", &mut script);
                output.write_all(&script)?;
            }
            Self::Manual => manual::write(Self::command(), output)?,
        }
        output.flush()?;
        Ok(ExitCode::SUCCESS)
    }
}

fn libraries() -> Result<Libraries> {
    let located = Libraries::locate().map_err(Into::into);
    #[cfg(feature = "embedded-libraries")]
    let located = located.or_else(|_: Box<dyn std::error::Error>| embedded::unpack());
    located
}

fn main() -> ExitCode {
    Command::parse().execute().unwrap_or_else(|error| {
        let kind = error.downcast_ref().map(io::Error::kind);
        if kind == Some(io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        eprintln!("tegula: {error}");
        ExitCode::FAILURE
    })
}
