//! The handles that EGL has given, and which of them it must still take.

use super::{Thread, call};
use EGL::egl::{self, Int};
use std::ptr::null;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Surface,
    Context,
    Sync,
    Image,
}

#[derive(Clone, Copy)]
struct Object {
    kind: Kind,
    display: usize,
    handle: usize,
    exists: bool,
}

pub struct Objects {
    pub displays: [usize; 2],
    made: Vec<Object>,
}

impl Default for Objects {
    fn default() -> Self {
        let (mut device, mut count): (usize, Int) = (0, 0);
        call!(eglQueryDevicesEXT(1, &raw mut device, &raw mut count) -> Int);
        let platforms = [(egl::PLATFORM_SURFACELESS_MESA, 0), (egl::PLATFORM_DEVICE_EXT, device)];
        let display = |(platform, native): (Int, usize)| call!(eglGetPlatformDisplay(platform, native, null::<isize>()) -> usize);
        Self { displays: platforms.map(display), made: Vec::new() }
    }
}

impl Thread<'_, '_> {
    /// The first argument of a call.
    pub(super) fn display(&mut self) -> usize {
        let [usual, other] = self.process.objects.displays;
        self.display = match self.choices().below(48) {
            47 => 0,
            46 => other,
            _ => usual,
        };
        self.must_fail |= self.display == 0;
        self.display
    }

    /// Mostly one of the newest of its kind, and otherwise any that was ever made.
    pub(super) fn handle(&mut self, kind: Kind) -> usize {
        let is_any = self.choices().one_in(16);
        let suits = |object: &Object| is_any || object.kind == kind && object.exists;
        let newest_first = self.process.objects.made.iter().rev().copied();
        let objects = Vec::from_iter(newest_first.filter(suits));
        let age =
            if is_any { self.choices().below(64) } else { self.choices().pick(&[0, 0, 1, 2]) };
        let Some(object) = objects.get(age % objects.len().max(1)) else { return 0 };
        self.must_fail |= !object.exists || object.kind != kind || object.display != self.display;
        object.handle
    }

    pub(super) fn handle_or_none(&mut self, kind: Kind) -> usize {
        if self.choices().one_in(2) { 0 } else { self.handle(kind) }
    }

    pub(super) fn config(&mut self) -> usize {
        let (mut configs, mut count): ([usize; 64], Int) = ([0; 64], 0);
        call!(eglGetConfigs(self.display, configs.as_mut_ptr(), 64, &raw mut count) -> Int);
        let any = configs[self.choices().below(count as usize + 1) % configs.len()];
        if self.choices().one_in(3) { any } else { configs[0] }
    }

    /// Records the result of a function that makes an object, and gives whether there is one.
    pub(super) fn made(&mut self, kind: Kind, handle: usize) -> bool {
        let made = &mut self.process.objects.made;
        assert!(made.iter().all(|object| object.handle != handle), "a handle is used again");
        made.extend((handle != 0).then_some(Object {
            kind,
            display: self.display,
            handle,
            exists: true,
        }));
        handle != 0
    }

    /// Records the result of destroying an object, or without one, all those of the display.
    pub(super) fn destroyed(&mut self, handle: Option<usize>, result: Int) -> bool {
        for object in self.process.objects.made.iter_mut().filter(|_| result == egl::TRUE) {
            object.exists &=
                object.display != self.display || handle.is_some_and(|it| it != object.handle);
        }
        result == egl::TRUE
    }
}
