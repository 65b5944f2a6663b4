//! Reads the CTS's XML. A crash cuts a log off anywhere, so this asks for no well-formedness.

/// An opening tag, with the text up to the next tag.
pub struct Element<'a> {
    pub name: &'a str,
    attributes: &'a str,
    text: &'a str,
}

pub fn elements(document: &str) -> impl Iterator<Item = Element<'_>> {
    document.split('<').skip(1).filter(|piece| !piece.starts_with('/')).filter_map(|piece| {
        let (tag, text) = piece.split_once('>')?;
        let (name, attributes) = tag.split_at(tag.find(' ').unwrap_or(tag.len()));
        Some(Element { name, attributes, text })
    })
}

impl Element<'_> {
    /// The attribute's value, or nothing if it is absent.
    pub fn attribute(&self, name: &str) -> String {
        let rest = self.attributes.split_once(&format!(" {name}=\"")).map_or("", |(_, rest)| rest);
        unescape(rest.split('"').next().unwrap_or_default())
    }

    pub fn text(&self) -> String {
        unescape(self.text.trim())
    }
}

fn unescape(text: &str) -> String {
    [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")]
        .iter()
        .fold(text.to_owned(), |text, (entity, character)| text.replace(entity, character))
}

#[cfg(test)]
mod tests {
    use super::elements;

    #[test]
    fn a_document_that_was_cut_off_is_read_as_far_as_it_goes() {
        let found: Vec<_> = elements(r#"<A XName="x" Name="1 &lt; 2"><B>a &amp;lt; b</B><C N"#)
            .map(|element| (element.name, element.attribute("Name"), element.text()))
            .collect();
        assert_eq!(found, [("A", "1 < 2".into(), "".into()), ("B", "".into(), "a &lt; b".into())]);
    }
}
