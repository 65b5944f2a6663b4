//! Lets a swap send its requests before their pixels exist.
//!
//! The swap tells the server to hold the program's connection at a counter (the SYNC extension).
//! Whichever thread finishes the frame raises the counter, through a second connection. So the frame
//! stays in order with the program's own requests, and no other thread touches its connection.

use super::segment;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use tegula_raster::workers;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::shm::PutImageRequest;
use x11rb::protocol::sync::{
    ConnectionExt, Counter, Int64, TESTTYPE, Trigger, VALUETYPE, Waitcondition,
};
use x11rb::xcb_ffi::XCBConnection;

/// The server goes on after this long in any case. A program that has grabbed the server shuts our
/// second connection out, and would otherwise never get to let go.
const PATIENCE: Duration = Duration::from_millis(500);

/// Connecting blocks during a grab too, so a thread of its own does that.
#[derive(Default)]
pub struct Gate {
    keeper: Option<Arc<OnceLock<Keeper>>>,
    is_verified: Option<bool>,
    frames: i64,
}

struct Keeper {
    connection: XCBConnection,
    counter: Counter,
    clock: Counter,
}

/// Dropping it lets the server go on.
pub struct Hold {
    keeper: Arc<OnceLock<Keeper>>,
    frame: i64,
    since: Instant,
    /// The requests that wait, to be repeated if they may not have waited long enough.
    pub held: Vec<PutImageRequest>,
}

fn int64(value: i64) -> Int64 {
    Int64 { hi: (value >> 32) as i32, lo: value as u32 }
}

impl Keeper {
    fn connect(display: &std::ffi::CStr) -> Option<Self> {
        let (connection, _) = XCBConnection::connect(Some(display)).ok()?;
        connection.sync_initialize(3, 1).ok()?.reply().ok()?;
        // Later requests must not need a reply, so this one looks the extension up.
        segment::is_supported(&connection).then_some(())?;
        let system = connection.sync_list_system_counters().ok()?.reply().ok()?.counters;
        let clock = system.iter().find(|counter| counter.name == b"SERVERTIME")?.counter;
        let counter = connection.generate_id().ok()?;
        connection.sync_create_counter(counter, int64(0)).ok()?.check().ok()?;
        Some(Self { connection, counter, clock })
    }
}

impl Gate {
    /// Whether [`Gate::hold`] will work on the program's connection. The first call starts to connect.
    pub fn is_ready(&mut self, program: &XCBConnection) -> bool {
        let keeper = self.keeper.get_or_insert_with(|| {
            let keeper = Arc::<OnceLock<Keeper>>::default();
            if let Some(display) = segment::local_display(program) {
                let slot = Arc::clone(&keeper);
                workers::spawn("tegula-x11", move || {
                    if let Some(keeper) = Keeper::connect(&display) {
                        slot.get_or_init(|| keeper);
                    }
                });
            }
            keeper
        });
        let Some(keeper) = keeper.get() else { return false };
        *self.is_verified.get_or_insert_with(|| {
            let has_extension = || program.sync_initialize(3, 1).ok()?.reply().ok();
            let sees_counter = || program.sync_query_counter(keeper.counter).ok()?.reply().ok();
            has_extension().is_some() && sees_counter().is_some()
        })
    }

    /// The program's requests from here on wait for the result to be dropped.
    pub fn hold(&mut self, program: &XCBConnection) -> Option<Hold> {
        let shared = self.keeper.clone().filter(|_| self.is_verified == Some(true))?;
        let keeper = shared.get()?;
        self.frames += 1;
        let reaches = |counter, wait_type, value| Waitcondition {
            trigger: Trigger {
                counter,
                wait_type,
                wait_value: int64(value),
                test_type: TESTTYPE::POSITIVE_COMPARISON,
            },
            // Never reached, so the program gets no event.
            event_threshold: int64(i64::MAX),
        };
        let either = [
            reaches(keeper.counter, VALUETYPE::ABSOLUTE, self.frames),
            reaches(keeper.clock, VALUETYPE::RELATIVE, PATIENCE.as_millis() as i64),
        ];
        let since = Instant::now();
        program.sync_await_(&either).ok()?.ignore_error();
        Some(Hold { keeper: shared, frame: self.frames, since, held: Vec::new() })
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        let _guard = super::IgnoreSigpipe::new();
        let Some(Keeper { connection, counter, .. }) = self.keeper.get() else { return };
        let is_late = self.since.elapsed() > PATIENCE / 2;
        let repeats = self.held.drain(..).filter(|_| is_late);
        repeats
            .map(|request| connection.send_trait_request_without_reply(request))
            .chain(std::iter::once_with(|| {
                connection.sync_set_counter(*counter, int64(self.frame))
            }))
            .flatten()
            .for_each(|request| request.ignore_error());
        connection.flush().ok();
        // Nothing else reads this connection, and the server sends every client some events.
        while let Ok(Some(_)) = connection.poll_for_event() {}
    }
}
