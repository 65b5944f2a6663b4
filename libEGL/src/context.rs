//! Rendering contexts (section 3.7.1).

use crate::claim::Exclusive;
use crate::config::Config;
use crate::egl::{self, Int};
use crate::error::{Result, fail, require};
use crate::handle::Handle;
use std::sync::atomic::{AtomicBool, AtomicI32};
use tegula_gles::{ContextAttributes, ContextHandle};

pub struct Context {
    pub handle: Handle,
    /// `None` for a context that renders to surfaces of any config.
    pub config: Option<Config>,
    pub gles: ContextHandle,
    /// The `EGL_RENDER_BUFFER` of the surface that the context draws to, or `EGL_NONE`.
    pub render_buffer: AtomicI32,
    attributes: ContextAttributes,
    is_claimed: AtomicBool,
}

impl Context {
    pub fn new(
        config: Option<Config>,
        share: Option<&Self>,
        attributes: &[(Int, Int)],
    ) -> Result<Self> {
        let (version, attributes) = parse(attributes)?;
        let suits_config = version.0 != 1 || config.is_none();
        require(suits_config, egl::BAD_CONFIG, "no config supports OpenGL ES 1")?;
        let (major, minor) = tegula_gles::active_profile().version;
        let newest = (major.into(), minor.into());
        let exists = matches!(version, (2, 0) | (3, 0..)) && version <= newest;
        require(exists, egl::BAD_MATCH, "this version of OpenGL ES is not supported")?;
        require(
            share.is_none_or(|other| {
                other.attributes.lose_context_on_reset == attributes.lose_context_on_reset
            }),
            egl::BAD_MATCH,
            "contexts that share objects need the same reset notification strategy",
        )?;
        require(
            share.is_none_or(|other| other.attributes.no_error == attributes.no_error),
            egl::BAD_MATCH,
            "contexts that share objects must agree on EGL_CONTEXT_OPENGL_NO_ERROR_KHR",
        )?;
        require(
            !(attributes.no_error && (attributes.debug || attributes.robust_access)),
            egl::BAD_MATCH,
            "a context without errors can be neither a debug context nor a robust one",
        )?;
        share.map(Self::check_not_lost).transpose()?;
        Ok(Self {
            handle: Handle::unique(),
            config,
            gles: ContextHandle::new(attributes, share.map(|other| &other.gles)),
            render_buffer: AtomicI32::new(egl::NONE),
            attributes,
            is_claimed: AtomicBool::new(false),
        })
    }

    pub fn check_not_lost(&self) -> Result<()> {
        require(!self.gles.is_lost(), egl::CONTEXT_LOST, "the context has been lost")
    }
}

/// The version asked for, and the rest.
fn parse(list: &[(Int, Int)]) -> Result<((Int, Int), ContextAttributes)> {
    const FLAGS: Int =
        egl::CONTEXT_OPENGL_DEBUG_BIT_KHR | egl::CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
    let mut version = (1, 0);
    let mut attributes = ContextAttributes::default();
    for &(name, value) in list {
        match (name, value) {
            (egl::CONTEXT_MAJOR_VERSION, _) => version.0 = value,
            (egl::CONTEXT_MINOR_VERSION, _) => version.1 = value,
            (egl::CONTEXT_FLAGS_KHR, _) if value & !FLAGS == 0 => {
                attributes.debug |= value & egl::CONTEXT_OPENGL_DEBUG_BIT_KHR != 0;
                attributes.robust_access |= value & egl::CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR != 0;
            }
            (egl::CONTEXT_OPENGL_DEBUG, egl::FALSE | egl::TRUE) => attributes.debug = value != 0,
            (
                egl::CONTEXT_OPENGL_ROBUST_ACCESS | egl::CONTEXT_OPENGL_ROBUST_ACCESS_EXT,
                egl::FALSE | egl::TRUE,
            ) => attributes.robust_access = value != 0,
            (
                egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY
                | egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
                egl::NO_RESET_NOTIFICATION | egl::LOSE_CONTEXT_ON_RESET,
            ) => attributes.lose_context_on_reset = value == egl::LOSE_CONTEXT_ON_RESET,
            (egl::CONTEXT_OPENGL_NO_ERROR_KHR, egl::FALSE | egl::TRUE) => {
                attributes.no_error = value != 0
            }
            // A hint. All contexts share the same threads, and report the medium priority.
            (
                egl::CONTEXT_PRIORITY_LEVEL_IMG,
                egl::CONTEXT_PRIORITY_HIGH_IMG..=egl::CONTEXT_PRIORITY_LOW_IMG,
            ) => {}
            _ => return fail(egl::BAD_ATTRIBUTE, "not an OpenGL ES context's attribute or value"),
        }
    }
    attributes.asked_for_es2 = version.0 == 2;
    Ok((version, attributes))
}

impl Exclusive for Context {
    fn is_claimed(&self) -> &AtomicBool {
        &self.is_claimed
    }
}
