//! The OpenGL ES state tracker.
