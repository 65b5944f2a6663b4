//! The CTS's own kind of pattern, in which `*` stands for any text.

pub fn matches(glob: &str, name: &str) -> bool {
    let Some((prefix, glob)) = glob.split_once('*') else { return glob == name };
    let (middle, suffix) = glob.rsplit_once('*').unwrap_or(("", glob));
    let rest = name.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix));
    rest.and_then(|rest| {
        middle.split('*').try_fold(rest, |rest, part| Some(rest.split_once(part)?.1))
    })
    .is_some()
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn a_star_stands_for_any_text() {
        for glob in ["a.b.c", "*", "a.*", "*.c", "a*b*c", "**b**", "a.b.c*"] {
            assert!(matches(glob, "a.b.c"), "{glob}");
        }
        for glob in ["", "a.b", "b*", "*c*b*", "a.b*b.c"] {
            assert!(!matches(glob, "a.b.c"), "{glob}");
        }
    }
}
