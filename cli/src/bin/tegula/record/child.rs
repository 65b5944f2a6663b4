//! Runs the program as a child that behaves, towards the outside, as if it were this process.

use libc::{c_int, pid_t};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitCode, ExitStatus};
use std::time::{Duration, Instant};
use std::{fmt, fs, io, mem, ptr};

const PASSED_ON: [c_int; 6] =
    [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGUSR1, libc::SIGUSR2];
const POLL: libc::timespec = libc::timespec { tv_sec: 0, tv_nsec: 20_000_000 };
/// What a script around the program gets to tidy up: first by itself, then after `SIGTERM`.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
pub enum Ending {
    Ended(ExitStatus),
    /// After the screenshot.
    Stopped,
}

impl fmt::Display for Ending {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stopped => write!(formatter, "was stopped after the screenshot"),
            Self::Ended(status) => match status.code() {
                Some(code) => write!(formatter, "ended with status {code}"),
                None => write!(formatter, "was ended by {}", status.to_string().replace(": ", " ")),
            },
        }
    }
}

pub struct Child {
    id: pid_t,
    status: Option<ExitStatus>,
    /// They are blocked, and taken one by one.
    signals: libc::sigset_t,
}

impl Child {
    pub fn start(mut command: Command) -> io::Result<Self> {
        let signals = signal_set(&[&PASSED_ON[..], &[libc::SIGCHLD]].concat());
        let mut inherited = signal_set(&[]);
        // SAFETY: the sets are initialised, and the closure makes only async-signal-safe calls.
        unsafe {
            libc::signal(libc::SIGCHLD, libc::SIG_DFL);
            libc::sigprocmask(libc::SIG_BLOCK, &signals, &mut inherited);
            // Orphans among the program's children become ours, so that they can be stopped.
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1);
            command.pre_exec(move || {
                libc::sigprocmask(libc::SIG_SETMASK, &inherited, ptr::null_mut());
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
        Ok(Self { id: command.spawn()?.id().cast_signed(), status: None, signals })
    }

    /// Until the program ends, or `is_done` holds. In that case all its processes are stopped.
    pub fn wait(mut self, is_done: impl Fn() -> bool) -> Ending {
        loop {
            self.step();
            if is_done() {
                self.stop();
                return Ending::Stopped;
            }
            if let Some(status) = self.status {
                return Ending::Ended(status);
            }
        }
    }

    fn stop(&mut self) {
        for signal in [0, libc::SIGTERM, libc::SIGKILL] {
            for process in descendants(std::process::id().cast_signed()) {
                // SAFETY: the call has no preconditions.
                unsafe { libc::kill(process, signal) };
            }
            let deadline = Instant::now() + GRACE;
            while Instant::now() < deadline {
                if !self.step() {
                    return;
                }
            }
        }
    }

    /// Waits a moment for a signal, and reaps the children that have ended. Returns whether any are
    /// left.
    fn step(&mut self) -> bool {
        // SAFETY: zeros are a valid `siginfo_t`, and the calls write only to these locals.
        unsafe {
            let mut info: libc::siginfo_t = mem::zeroed();
            let signal = libc::sigtimedwait(&self.signals, &mut info, &POLL);
            // The terminal's keys reach the child directly.
            let is_typed = info.si_code == libc::SI_KERNEL && signal != libc::SIGHUP;
            if PASSED_ON.contains(&signal) && !is_typed && self.status.is_none() {
                libc::kill(self.id, signal);
            }
            loop {
                let mut status = 0;
                match libc::waitpid(-1, &mut status, libc::WNOHANG) {
                    id if id == self.id => self.status = Some(ExitStatus::from_raw(status)),
                    id @ ..=0 => return id == 0,
                    _ => {}
                }
            }
        }
    }
}

/// Ends as the child did: returns its status, or dies of its signal.
pub fn pass_on(status: ExitStatus) -> ExitCode {
    let Some(signal) = status.signal() else {
        return ExitCode::from(status.code().unwrap_or(1) as u8);
    };
    // SAFETY: the set is initialised, and the other arguments are plain numbers.
    unsafe {
        // A core of this process would take the place of the program's.
        libc::prctl(libc::PR_SET_DUMPABLE, 0);
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        libc::sigprocmask(libc::SIG_UNBLOCK, &signal_set(&[signal]), ptr::null_mut());
    }
    ExitCode::from(128 + signal as u8)
}

fn signal_set(signals: &[c_int]) -> libc::sigset_t {
    // SAFETY: zeros are a valid set, and the calls write only to it.
    unsafe {
        let mut set = mem::zeroed();
        libc::sigemptyset(&mut set);
        signals.iter().for_each(|&signal| _ = libc::sigaddset(&mut set, signal));
        set
    }
}

fn descendants(ancestor: pid_t) -> Vec<pid_t> {
    let with_parent = |entry: fs::DirEntry| {
        let id: pid_t = entry.file_name().to_str()?.parse().ok()?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        // The name, in brackets, may hold anything. The state and the parent follow it.
        let stat = String::from_utf8_lossy(&stat);
        Some((id, stat.rsplit_once(')')?.1.split_whitespace().nth(1)?.parse::<pid_t>().ok()?))
    };
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let mut others = Vec::from_iter(entries.filter_map(with_parent));
    let (mut family, mut next) = (vec![ancestor], 0);
    while let Some(&member) = family.get(next) {
        family.extend(others.extract_if(.., |(_, parent)| *parent == member).map(|(id, _)| id));
        next += 1;
    }
    family.split_off(1)
}
