//! Holds sampling close to a scalar reference, and its paths and SIMD levels equal to each other.

mod accuracy;
mod harness;
mod reference;
mod sameness;
mod unfiltered;
