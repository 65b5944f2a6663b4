//! Query objects.

use crate::boundary::{Input, Output};
use crate::context::Context;
use crate::error::Result;
use crate::gl;
use crate::object::{Handle, NameTable};
use crate::typed_enum::GlEnum;
use crate::value::Value;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

gl_enum! {
    pub enum QueryTarget {
        AnySamples = ANY_SAMPLES_PASSED,
        AnySamplesConservative = ANY_SAMPLES_PASSED_CONSERVATIVE,
        PrimitivesWritten = TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
    }
}

/// What a query counts. One query of each kind can be active.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counted {
    Samples,
    PrimitivesWritten,
}

impl QueryTarget {
    fn counted(self) -> Counted {
        match self {
            Self::AnySamples | Self::AnySamplesConservative => Counted::Samples,
            Self::PrimitivesWritten => Counted::PrimitivesWritten,
        }
    }
}

pub struct Query {
    target: QueryTarget,
    /// Each pending draw that adds to it holds a clone.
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
    pub fn counter(&self, counted: Counted) -> Option<&Arc<AtomicU64>> {
        let active = self.active.iter().find(|active| active.target.counted() == counted)?;
        Some(&active.counter)
    }

    fn check_inactive(&self, query: &Handle<Query>) -> Result {
        let is_active = self.active.iter().any(|active| active.query == *query);
        ensure!(!is_active, InvalidOperation, "query {} is active", query.name());
        Ok(())
    }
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
        let is_free = self.queries.counter(target.counted()).is_none();
        ensure!(is_free, InvalidOperation, "a query of this kind is active already");
        let create = || Query { target, counter: Arc::default() };
        let Some(query) = self.queries.names.get_generated(name, create) else {
            bail!(InvalidOperation, "the name {name} was not generated, or was deleted");
        };
        let first_target = query.lock().target;
        ensure!(
            first_target == target,
            InvalidOperation,
            "query {name} is of {}",
            gl::Name(first_target.to_gl())
        );
        let counter = Arc::default();
        query.lock().counter = Arc::clone(&counter);
        self.queries.active.push(ActiveQuery { query, target, counter });
        Ok(())
    }

    pub fn end_query(&mut self, target: QueryTarget) -> Result {
        let Some(index) = self.queries.active.iter().position(|active| active.target == target)
        else {
            bail!(InvalidOperation, "no query of {} is active", gl::Name(target.to_gl()));
        };
        self.queries.active.swap_remove(index);
        Ok(())
    }

    pub fn get_queryiv(&mut self, target: QueryTarget, name: u32, data: Output<i32>) -> Result {
        let is_known = name == gl::CURRENT_QUERY;
        ensure!(is_known, InvalidEnum, "{} is not a parameter of query targets", gl::Name(name));
        let active = self.queries.active.iter().find(|active| active.target == target);
        Value::from(active.map_or(0, |active| active.query.name())).write(&data);
        Ok(())
    }

    pub fn get_query_objectuiv(&mut self, query: u32, name: u32, data: Output<u32>) -> Result {
        if name == gl::QUERY_RESULT_AVAILABLE && self.check_not_lost().is_err() {
            data.write(gl::TRUE);
        }
        self.check_not_lost()?;
        let value: Value = match name {
            gl::QUERY_RESULT => self.query_result(query)?.into(),
            gl::QUERY_RESULT_AVAILABLE => self.query_result(query).map(|_| true)?.into(),
            _ => bail!(InvalidEnum, "{} is not a parameter of queries", gl::Name(name)),
        };
        value.write(&data);
        Ok(())
    }

    /// Runs the pending pass only if one of its draws still adds to the result.
    fn query_result(&mut self, name: u32) -> Result<u64> {
        let Some(query) = self.queries.names.get(name) else {
            bail!(InvalidOperation, "{name} is not the name of a query");
        };
        self.queries.check_inactive(&query)?;
        let query = query.lock();
        if Arc::strong_count(&query.counter) > 1 {
            self.flush()?;
        }
        let count = query.counter.load(Ordering::Acquire);
        Ok(if query.target.counted() == Counted::Samples { count.min(1) } else { count })
    }
}
