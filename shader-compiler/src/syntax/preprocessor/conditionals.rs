//! Tracks the `#if` groups that are open.

use crate::diagnostic::{Location, Message};
use crate::syntax::scanner::RawToken;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// No branch has been taken yet.
    Searching,
    Taking,
    Done,
    /// The whole group lies in a branch that is skipped.
    Skipped,
}

struct Group {
    start: Location,
    state: State,
    has_else: bool,
}

#[derive(Default)]
pub struct Conditionals {
    groups: Vec<Group>,
}

impl Conditionals {
    pub fn is_active(&self) -> bool {
        self.groups.last().is_none_or(|group| group.state == State::Taking)
    }

    /// Opens a group. `test` runs only if its answer matters, since a skipped condition may be
    /// malformed.
    pub fn open(
        &mut self,
        at: Location,
        test: impl FnOnce() -> Result<bool, Message>,
    ) -> Result<(), Message> {
        let state = if self.is_active() { State::Searching } else { State::Skipped };
        self.groups.push(Group { start: at, state, has_else: false });
        self.elif(at, test)
    }

    pub fn elif(
        &mut self,
        at: Location,
        test: impl FnOnce() -> Result<bool, Message>,
    ) -> Result<(), Message> {
        self.innermost("#elif", at, &[])?.next_branch(at, test)
    }

    pub fn otherwise(&mut self, at: Location, operands: &[RawToken]) -> Result<(), Message> {
        let group = self.innermost("#else", at, operands)?;
        group.next_branch(at, || Ok(true))?;
        group.has_else = true;
        Ok(())
    }

    pub fn close(&mut self, at: Location, operands: &[RawToken]) -> Result<(), Message> {
        self.innermost("#endif", at, operands)?;
        self.groups.pop();
        Ok(())
    }

    pub fn finish(&self) -> Result<(), Message> {
        self.groups.last().map_or(Ok(()), |group| Err(group.start.error("this #if has no #endif")))
    }

    fn innermost(
        &mut self,
        directive: &str,
        at: Location,
        surplus: &[RawToken],
    ) -> Result<&mut Group, Message> {
        match (self.groups.last_mut(), surplus) {
            (None, _) => Err(at.error(format!("{directive} without #if"))),
            (Some(group), [token, ..]) if group.state != State::Skipped => {
                Err(at.error(format!("unexpected '{token}' after {directive}")))
            }
            (Some(group), _) => Ok(group),
        }
    }
}

impl Group {
    fn next_branch(
        &mut self,
        at: Location,
        test: impl FnOnce() -> Result<bool, Message>,
    ) -> Result<(), Message> {
        if self.has_else {
            return Err(at.error("only #endif can follow #else"));
        }
        self.state = match self.state {
            State::Searching if test()? => State::Taking,
            State::Taking => State::Done,
            state => state,
        };
        Ok(())
    }
}
