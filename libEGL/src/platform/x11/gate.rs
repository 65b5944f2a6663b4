//! Lets a swap send its requests before their pixels exist.
//!
//! The swap tells the server to hold the program's connection at a counter (the SYNC extension).
//! Whichever thread finishes the frame raises the counter, through the [`HelperConnection`]. So the frame stays
//! in order with the program's own requests however long it takes, and no other thread touches the
//! program's connection.
//!
//! A program that has grabbed the server shuts the helper out, and would then be held for ever. So
//! the gate closes only when the helper has been heard after the program's last request.

use super::IgnoreSigpipe;
use super::helper_connection::{HelperConnection, SharedHelper};
use std::sync::Arc;
use x11rb::connection::{Connection, SequenceNumber};
use x11rb::protocol::sync::{self, ConnectionExt, Int64, TESTTYPE, VALUETYPE, Waitcondition};
use x11rb::xcb_ffi::XCBConnection;

/// How long the server waits to hear the helper, before the swap takes it to be shut out.
const PROBE_MILLISECONDS: i64 = 20;
/// How long the swap has to notice that another thread's request came between its own.
const GRACE_MILLISECONDS: i64 = 500;

/// One window's gate.
pub struct Gate {
    counter: Arc<Counter>,
    /// The last value that the helper was given for the counter.
    value: i64,
    /// Whether the server has yet to be seen with that value after a failed probe.
    is_shut_out: bool,
}

/// The helper owns it, so the server lets the program go on if the helper's connection breaks.
struct Counter {
    helper: SharedHelper,
    id: sync::Counter,
}

/// Dropping it lets the server go on.
pub struct Hold {
    /// The last of the requests that closed the gate. They followed `answered` without a gap.
    pub last_request: SequenceNumber,
    counter: Arc<Counter>,
    value: i64,
}

impl Gate {
    /// `None` while the helper is still connecting.
    pub fn new(shared: &SharedHelper) -> Option<Self> {
        let helper = shared.get()?;
        let id = helper.connection.generate_id().ok()?;
        helper.post(helper.connection.sync_create_counter(id, int64(0)));
        let counter = Arc::new(Counter { helper: Arc::clone(shared), id });
        Some(Self { counter, value: 0, is_shut_out: false })
    }

    /// The program's requests from here on wait for the result to be dropped. `answered` is the last
    /// request on its connection, which the server has answered.
    pub fn close(&mut self, program: &XCBConnection, answered: SequenceNumber) -> Option<Hold> {
        let probed = self.probe(program, answered)?;
        self.value += 1;
        let counter = Arc::clone(&self.counter);
        let hold = Hold { last_request: probed + 2, counter, value: self.value };
        // Another thread of the program may send a grab at any moment. The first wait ends by itself,
        // and keeps such a grab back while dropping the hold cancels the second.
        let is_unbroken = self.wait(program, Some(GRACE_MILLISECONDS))? == probed + 1
            && self.wait(program, None)? == probed + 2;
        is_unbroken.then_some(hold)
    }

    /// Checks that the server hears the helper, and returns the last request that this took.
    fn probe(
        &mut self,
        program: &XCBConnection,
        answered: SequenceNumber,
    ) -> Option<SequenceNumber> {
        if self.is_shut_out {
            // More requests would only fill the helper's socket.
            self.is_shut_out = self.query(program).is_none();
            return None;
        }
        self.value += 1;
        self.counter.set(self.value);
        self.wait(program, Some(PROBE_MILLISECONDS))?;
        let query = self.query(program);
        self.is_shut_out = query.is_none();
        query.filter(|&query| query == answered + 2)
    }

    /// The number of the request, if the counter has our last value.
    fn query(&self, program: &XCBConnection) -> Option<SequenceNumber> {
        let request = program.sync_query_counter(self.counter.id).ok()?;
        let number = request.sequence_number();
        let Int64 { hi, lo } = request.reply().ok()?.counter_value;
        (i64::from(hi) << 32 | i64::from(lo) == self.value).then_some(number)
    }

    /// Holds the program's connection until the counter has our last value, or the time has passed.
    fn wait(&self, program: &XCBConnection, milliseconds: Option<i64>) -> Option<SequenceNumber> {
        let clock = self.counter.helper()?.clock;
        let raised = reaches(self.counter.id, VALUETYPE::ABSOLUTE, self.value);
        let timed_out = milliseconds.map(|it| reaches(clock, VALUETYPE::RELATIVE, it));
        let either: Vec<_> = timed_out.into_iter().chain([raised]).collect();
        let request = program.sync_await_(&either).ok()?;
        let number = request.sequence_number();
        request.ignore_error();
        Some(number)
    }
}

fn int64(value: i64) -> Int64 {
    Int64 { hi: (value >> 32) as i32, lo: value as u32 }
}

fn reaches(counter: sync::Counter, wait_type: VALUETYPE, value: i64) -> Waitcondition {
    let test_type = TESTTYPE::POSITIVE_COMPARISON;
    Waitcondition {
        trigger: sync::Trigger { counter, wait_type, wait_value: int64(value), test_type },
        // The threshold is never reached, so the program gets no event.
        event_threshold: int64(i64::MAX),
    }
}

impl Counter {
    fn helper(&self) -> Option<&HelperConnection> {
        self.helper.get()
    }

    fn set(&self, value: i64) {
        let _guard = IgnoreSigpipe::new();
        if let Some(helper) = self.helper() {
            helper.post(helper.connection.sync_set_counter(self.id, int64(value)));
        }
    }
}

impl Drop for Counter {
    fn drop(&mut self) {
        let _guard = IgnoreSigpipe::new();
        if let Some(helper) = self.helper() {
            helper.post(helper.connection.sync_destroy_counter(self.id));
        }
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        self.counter.set(self.value);
    }
}
