//! The tiled pipeline.
