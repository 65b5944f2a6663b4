//! The interface between the benchmark and a scene.

use crate::driver::Driver;
use crate::picture::Picture;
use anyhow::Result;
use std::path::Path;

/// The share of a picture that may differ between drivers.
pub const MISMATCH_LIMIT: f64 = 0.02;

pub trait Workload {
    fn name(&self) -> &str;

    /// Draws one frame, which is the same on every driver. `scratch` is a file to use on the way.
    fn picture(&self, driver: &Driver, scratch: &Path) -> Result<Picture>;

    /// Fills the driver's cache of compiled shaders, if the scene's times would include compiling.
    fn warm_up(&self, _driver: &Driver) -> Result<()> {
        Ok(())
    }

    /// The mean milliseconds of a frame, over about `seconds`.
    fn frame_time(&self, driver: &Driver, seconds: f64) -> Result<f64>;
}

/// Scenes that share a geometric mean.
pub struct Group {
    pub name: &'static str,
    pub workloads: Vec<Box<dyn Workload>>,
}
