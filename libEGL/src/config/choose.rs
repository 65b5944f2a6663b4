//! `eglChooseConfig`: selection and sorting (section 3.4.1).

use super::Config;
use crate::desktop_gl;
use crate::egl::{self, Int};
use crate::error::{self, Error, Result, require};
use crate::settings::settings;
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
enum Rule {
    AtLeast,
    Exact,
    /// The config must match exactly, and the program may ask only for one of these values.
    OneOf(&'static [Int]),
    Mask,
    Ignored,
}

const BOOLEAN: Rule = Rule::OneOf(&[egl::FALSE, egl::TRUE]);
const CAVEATS: Rule = Rule::OneOf(&[egl::NONE, egl::SLOW_CONFIG, egl::NON_CONFORMANT_CONFIG]);
const COLOR_SIZES: [Int; 4] = [egl::RED_SIZE, egl::GREEN_SIZE, egl::BLUE_SIZE, egl::ALPHA_SIZE];
const TRANSPARENT_VALUES: [Int; 3] =
    [egl::TRANSPARENT_RED_VALUE, egl::TRANSPARENT_GREEN_VALUE, egl::TRANSPARENT_BLUE_VALUE];

/// The defaults of table 3.4 that can exclude a config.
const DEFAULTS: [(Int, Int); 4] = [
    (egl::COLOR_BUFFER_TYPE, egl::RGB_BUFFER),
    (egl::RENDERABLE_TYPE, egl::OPENGL_ES_BIT),
    (egl::SURFACE_TYPE, egl::WINDOW_BIT),
    (egl::TRANSPARENT_TYPE, egl::NONE),
];

impl Rule {
    fn of(attribute: Int) -> Option<Self> {
        Some(match attribute {
            egl::BUFFER_SIZE | egl::LUMINANCE_SIZE | egl::ALPHA_MASK_SIZE => Self::AtLeast,
            egl::DEPTH_SIZE | egl::STENCIL_SIZE => Self::AtLeast,
            egl::SAMPLE_BUFFERS | egl::SAMPLES => Self::AtLeast,
            _ if COLOR_SIZES.contains(&attribute) => Self::AtLeast,
            egl::BIND_TO_TEXTURE_RGB | egl::BIND_TO_TEXTURE_RGBA => BOOLEAN,
            egl::NATIVE_RENDERABLE => BOOLEAN,
            egl::COLOR_BUFFER_TYPE => Self::OneOf(&[egl::RGB_BUFFER, egl::LUMINANCE_BUFFER]),
            egl::COLOR_COMPONENT_TYPE_EXT => Self::OneOf(&[
                egl::COLOR_COMPONENT_TYPE_FIXED_EXT,
                egl::COLOR_COMPONENT_TYPE_FLOAT_EXT,
            ]),
            egl::CONFIG_CAVEAT => CAVEATS,
            egl::TRANSPARENT_TYPE => Self::OneOf(&[egl::NONE, egl::TRANSPARENT_RGB]),
            egl::CONFIG_ID | egl::LEVEL | egl::NATIVE_VISUAL_TYPE => Self::Exact,
            egl::MIN_SWAP_INTERVAL | egl::MAX_SWAP_INTERVAL => Self::Exact,
            egl::CONFORMANT | egl::RENDERABLE_TYPE | egl::SURFACE_TYPE => Self::Mask,
            egl::MAX_PBUFFER_WIDTH | egl::MAX_PBUFFER_HEIGHT => Self::Ignored,
            egl::MAX_PBUFFER_PIXELS | egl::NATIVE_VISUAL_ID => Self::Ignored,
            // The transparent values count only with `EGL_TRANSPARENT_RGB`, which no config has.
            _ if TRANSPARENT_VALUES.contains(&attribute) => Self::Ignored,
            egl::MATCH_NATIVE_PIXMAP => Self::Ignored,
            _ => return None,
        })
    }

    fn allows(self, wanted: Int) -> bool {
        match self {
            Self::AtLeast => wanted >= 0,
            Self::OneOf(values) => values.contains(&wanted),
            Self::Exact | Self::Mask | Self::Ignored => true,
        }
    }

    fn is_met(self, wanted: Int, actual: Int) -> bool {
        match self {
            Self::AtLeast => actual >= wanted,
            Self::Exact | Self::OneOf(_) => actual == wanted,
            Self::Mask => actual & wanted == wanted,
            Self::Ignored => true,
        }
    }
}

/// The attributes that matter, with the values asked for.
struct Criteria(BTreeMap<Int, Int>);

impl Criteria {
    fn parse(attributes: &[(Int, Int)]) -> Result<Self> {
        let mut wanted = BTreeMap::from(DEFAULTS);
        for &(name, value) in attributes {
            let rule =
                Rule::of(name).ok_or(Error::new(egl::BAD_ATTRIBUTE, "not a config attribute"))?;
            let is_valid = match value {
                egl::DONT_CARE => name != egl::LEVEL && name != egl::MATCH_NATIVE_PIXMAP,
                _ => rule.allows(value),
            };
            require(is_valid, egl::BAD_ATTRIBUTE, "a config attribute's value is out of range")?;
            wanted.insert(name, value);
        }
        wanted.retain(|_, value| *value != egl::DONT_CARE);
        if wanted.contains_key(&egl::CONFIG_ID) {
            wanted.retain(|name, _| *name == egl::CONFIG_ID);
        }
        if wanted.get(&egl::SURFACE_TYPE).is_some_and(|types| types & egl::WINDOW_BIT == 0) {
            wanted.remove(&egl::NATIVE_VISUAL_TYPE);
        }
        if wanted.get(&egl::MATCH_NATIVE_PIXMAP).is_some_and(|&pixmap| pixmap != egl::NONE) {
            *wanted.entry(egl::SURFACE_TYPE).or_default() |= egl::PIXMAP_BIT;
        }
        Ok(Self(wanted))
    }

    /// Where one driver has every API, so does each config. Programs therefore name an API carelessly:
    /// GTK 4 leaves the default, OpenGL ES 1, and Qt names desktop OpenGL for its ES contexts.
    fn review_apis(&mut self, is_api_named: bool) {
        const ABSENT_APIS: Int = egl::OPENGL_BIT | egl::OPENGL_ES_BIT;
        if settings().configs_for_any_gl {
            for name in [egl::RENDERABLE_TYPE, egl::CONFORMANT] {
                self.0.entry(name).and_modify(|apis| *apis &= !ABSENT_APIS);
            }
        }
        let Some(apis) = self.0.get_mut(&egl::RENDERABLE_TYPE) else { return };
        if !is_api_named && settings().default_es2 {
            *apis = egl::OPENGL_ES2_BIT;
        } else if *apis & egl::OPENGL_BIT != 0 {
            desktop_gl::report_refusal();
        } else if !is_api_named && *apis & egl::OPENGL_ES_BIT != 0 {
            error::log(format_args!(
                "eglChooseConfig: a list without EGL_RENDERABLE_TYPE asks for OpenGL ES 1, \
                 which no config has; TEGULA_DEFAULT_ES2=1 makes it ask for OpenGL ES 2"
            ));
        }
    }

    fn are_met_by(&self, config: &Config) -> bool {
        self.0.iter().all(|(&name, &wanted)| match (Rule::of(name), config.attribute(name)) {
            (Some(rule), Some(actual)) => rule.is_met(wanted, actual),
            _ => true,
        })
    }

    /// The sort order of section 3.4.1.2, without the attributes in which no two configs differ.
    fn rank(&self, config: &Config) -> impl Ord + use<> {
        let value = |name| config.attribute(name).unwrap_or(0);
        let is_wanted = |name: &Int| self.0.get(name).is_some_and(|&size| size > 0);
        let wanted_bits: Int = COLOR_SIZES.into_iter().filter(is_wanted).map(value).sum();
        let smaller_first =
            [egl::BUFFER_SIZE, egl::SAMPLES, egl::DEPTH_SIZE, egl::STENCIL_SIZE, egl::CONFIG_ID];
        (-wanted_bits, smaller_first.map(value))
    }
}

/// The configs that match, best first.
pub fn choose(configs: &[Config], attributes: &[(Int, Int)]) -> Result<Vec<Config>> {
    let mut criteria = Criteria::parse(attributes)?;
    criteria.review_apis(attributes.iter().any(|&(name, _)| name == egl::RENDERABLE_TYPE));
    let mut chosen = configs.to_vec();
    chosen.retain(|config| criteria.are_met_by(config));
    chosen.sort_by_key(|config| criteria.rank(config));
    Ok(chosen)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::Visuals;

    /// The buffer size, depth size and samples of the best pbuffer config for `attributes`.
    fn best(attributes: &[(Int, Int)]) -> Result<Option<[Int; 3]>> {
        let base = [(egl::RENDERABLE_TYPE, egl::OPENGL_ES2_BIT), (egl::SURFACE_TYPE, 0)];
        let configs = crate::config::list(Visuals::default());
        let chosen = choose(&configs, &[&base, attributes].concat())?;
        let names = [egl::BUFFER_SIZE, egl::DEPTH_SIZE, egl::SAMPLES];
        Ok(chosen.first().map(|config| names.map(|name| config.attribute(name).unwrap())))
    }

    #[test]
    fn only_requested_channels_favour_deeper_colour() {
        assert_eq!(best(&[]), Ok(Some([16, 0, 0])));
        assert_eq!(best(&[(egl::RED_SIZE, 1)]), Ok(Some([24, 0, 0])));
        assert_eq!(best(&[(egl::ALPHA_SIZE, 1)]), Ok(Some([32, 0, 0])));
    }

    #[test]
    fn the_smallest_sufficient_buffers_come_first() {
        assert_eq!(best(&[(egl::DEPTH_SIZE, 17), (egl::SAMPLES, 5)]), Ok(Some([16, 24, 8])));
        assert_eq!(best(&[(egl::SAMPLES, 17)]), Ok(None));
    }

    #[test]
    fn an_id_overrides_everything_else() {
        assert_eq!(best(&[(egl::SAMPLES, 99), (egl::CONFIG_ID, 2)]), Ok(Some([32, 16, 0])));
    }

    #[test]
    fn bad_attributes_are_refused() {
        for attribute in [(egl::WIDTH, 1), (egl::RED_SIZE, -2), (egl::LEVEL, egl::DONT_CARE)] {
            assert_eq!(best(&[attribute]).unwrap_err().code, egl::BAD_ATTRIBUTE);
        }
    }
}
