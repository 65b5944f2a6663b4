//! The result of one case.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Pass,
    /// A quality or compatibility warning, which Khronos counts as a pass.
    Warning,
    NotSupported,
    Fail,
    Crash,
    Timeout,
}

impl Status {
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Fail | Self::Crash | Self::Timeout)
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub case: String,
    pub status: Status,
    pub seconds: f32,
    /// One line on why the case failed.
    pub message: String,
}
