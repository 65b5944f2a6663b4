//! Query objects.

use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::object::{Handle, NameTable};
use crate::typed_enum::GlEnum;
use crate::value::{FromNumber, Value};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;
use tegula_host::Lazy;

gl_enum! {
    pub enum QueryTarget {
        AnySamples = ANY_SAMPLES_PASSED,
        AnySamplesConservative = ANY_SAMPLES_PASSED_CONSERVATIVE,
        PrimitivesGenerated = PRIMITIVES_GENERATED,
        PrimitivesWritten = TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
        TimeElapsed = TIME_ELAPSED_EXT,
        Timestamp = TIMESTAMP_EXT,
    }
}

/// What a query counts. One query for each counter can be active.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum QueryCounter {
    Samples,
    PrimitivesGenerated,
    PrimitivesWritten,
    Nanoseconds,
}

impl QueryTarget {
    fn counter_kind(self) -> QueryCounter {
        match self {
            Self::AnySamples | Self::AnySamplesConservative => QueryCounter::Samples,
            Self::PrimitivesGenerated => QueryCounter::PrimitivesGenerated,
            Self::PrimitivesWritten => QueryCounter::PrimitivesWritten,
            Self::TimeElapsed | Self::Timestamp => QueryCounter::Nanoseconds,
        }
    }

    fn check_can_begin(self) -> Result {
        ensure!(self != Self::Timestamp, InvalidEnum, "a timestamp is neither begun nor ended");
        Ok(())
    }
}

/// Returns the nanoseconds since the first call of this function.
pub fn timestamp() -> u64 {
    static EPOCH: Lazy<Instant> = Lazy::new(Instant::now);
    EPOCH.elapsed().as_nanos() as u64
}

pub struct Query {
    target: QueryTarget,
    /// The result. Each pending draw that adds to it holds a clone.
    counter: Arc<AtomicU64>,
}

struct ActiveQuery {
    query: Handle<Query>,
    target: QueryTarget,
    counter: Arc<AtomicU64>,
}

#[derive(Default)]
pub struct Queries {
    pub names: NameTable<Query>,
    active: Vec<ActiveQuery>,
}

impl Queries {
    #[inline]
    pub fn counter(&self, counter_kind: QueryCounter) -> Option<&Arc<AtomicU64>> {
        let active =
            self.active.iter().find(|active| active.target.counter_kind() == counter_kind)?;
        Some(&active.counter)
    }

    fn check_inactive(&self, query: &Handle<Query>) -> Result {
        let is_active = self.active.iter().any(|active| active.query == *query);
        ensure!(!is_active, InvalidOperation, "query {} is active", query.name());
        Ok(())
    }
}

macro_rules! getters {
    ($($method:ident: $ty:ty),+) => {$(
        pub fn $method(&mut self, query: u32, name: u32, data: Output<$ty>) -> Result {
            self.get_query_object(query, name, &data)
        }
    )+};
}

impl Context {
    pub fn gen_queries(&mut self, count: usize, names: Output<u32>) -> Result {
        self.queries.names.generate(count, names)
    }

    /// An active query loses its name, and stays active.
    pub fn delete_queries(&mut self, count: usize, names: Input<u32>) -> Result {
        self.queries.names.delete(count, names).map(drop)
    }

    pub fn is_query(&mut self, name: u32) -> bool {
        self.queries.names.get(name).is_some()
    }

    pub fn begin_query(&mut self, target: QueryTarget, name: u32) -> Result {
        target.check_can_begin()?;
        let is_free = self.queries.counter(target.counter_kind()).is_none();
        ensure!(is_free, InvalidOperation, "a query of this kind is active already");
        let query = self.restart_query(target, name)?;
        let counter = Arc::clone(&query.lock().counter);
        self.queries.active.push(ActiveQuery { query, target, counter });
        Ok(())
    }

    pub fn end_query(&mut self, target: QueryTarget) -> Result {
        target.check_can_begin()?;
        let Some(index) = self.queries.active.iter().position(|active| active.target == target)
        else {
            bail!(InvalidOperation, "no query of {} is active", gl::Name(target.to_gl()));
        };
        let counter = self.queries.active.swap_remove(index).counter;
        if target == QueryTarget::TimeElapsed {
            self.finish_rendering()?;
            counter.store(timestamp() - counter.load(Ordering::Relaxed), Ordering::Relaxed);
        }
        Ok(())
    }

    pub fn query_counter(&mut self, name: u32, target: QueryTarget) -> Result {
        ensure!(target == QueryTarget::Timestamp, InvalidEnum, "target is not GL_TIMESTAMP_EXT");
        self.restart_query(target, name).map(drop)
    }

    /// Gives a query a new counter: zero, or for a timer the time when all earlier work is done.
    fn restart_query(&mut self, target: QueryTarget, name: u32) -> Result<Handle<Query>> {
        let create = || Query { target, counter: Arc::default() };
        let Some(query) = self.queries.names.get_generated(name, create)? else {
            bail!(InvalidOperation, "the name {name} was not generated, or was deleted");
        };
        let first_target = query.lock().target;
        ensure!(
            first_target == target,
            InvalidOperation,
            "query {name} is of {}",
            gl::Name(first_target.to_gl())
        );
        let start = match target.counter_kind() {
            QueryCounter::Nanoseconds => self.finish_rendering().map(|()| timestamp())?,
            _ => 0,
        };
        query.lock().counter = Arc::new(start.into());
        Ok(query)
    }

    pub fn get_queryiv(&mut self, target: QueryTarget, name: u32, data: Output<i32>) -> Result {
        let value = match name {
            gl::CURRENT_QUERY => {
                let active = self.queries.active.iter().find(|active| active.target == target);
                active.map_or(0, |active| active.query.name())
            }
            gl::QUERY_COUNTER_BITS_EXT if target.counter_kind() == QueryCounter::Nanoseconds => {
                u64::BITS
            }
            _ => bail!(InvalidEnum, "{} is not a parameter of this target", gl::Name(name)),
        };
        Value::from(value).write(&data);
        Ok(())
    }

    getters!(
        get_query_objectiv: i32,
        get_query_objectuiv: u32,
        get_query_objecti_64v: i64,
        get_query_objectui_64v: u64
    );

    fn get_query_object<T: FromNumber>(
        &mut self,
        query: u32,
        name: u32,
        data: &Output<T>,
    ) -> Result {
        if name == gl::QUERY_RESULT_AVAILABLE && self.check_not_lost().is_err() {
            Value::from(true).write(data);
        }
        self.check_not_lost()?;
        let value: Value = match name {
            gl::QUERY_RESULT => self.query_result(query)?.into(),
            gl::QUERY_RESULT_AVAILABLE => self.query_result(query).map(|_| true)?.into(),
            _ => bail!(InvalidEnum, "{} is not a parameter of queries", gl::Name(name)),
        };
        value.write(data);
        Ok(())
    }

    /// Returns a query's result. The pending render pass runs only if one of its draws adds to it.
    fn query_result(&mut self, name: u32) -> Result<u64> {
        let Some(query) = self.queries.names.get(name) else {
            bail!(InvalidOperation, "{name} is not the name of a query");
        };
        self.queries.check_inactive(&query)?;
        let query = query.lock();
        if Arc::strong_count(&query.counter) > 1 {
            self.finish_rendering()?;
        }
        let count = query.counter.load(Ordering::Acquire);
        Ok(if query.target.counter_kind() == QueryCounter::Samples { count.min(1) } else { count })
    }
}
