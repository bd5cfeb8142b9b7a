//! Takes an opening tag apart.

use super::error::MarkupCause;

/// An opening tag.
#[derive(Clone, Default)]
pub(super) struct Opening {
    /// In lower case, and in its usual spelling.
    pub(super) name: String,
    /// Without any quotes.
    pub(super) value: String,
    /// The further names and values that a dialect allows.
    pub(super) attributes: Vec<(String, String)>,
    /// Whether it ends in `/>`.
    pub(super) is_self_closed: bool,
    /// Tells a `<nobr>` from one that ends just before it.
    pub(super) serial: u8,
}

pub(super) fn canonical(name: &str) -> String {
    match name.trim().to_lowercase() {
        name if name == "colour" => "color".to_owned(),
        name => name,
    }
}

fn unquoted(value: &str) -> &str {
    let value = value.trim();
    let inner = ['"', '\'']
        .into_iter()
        .find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote));
    inner.unwrap_or(value)
}

impl Opening {
    /// Reads `name=value`. A last `/` is part of the value, as in a link, unless the tag `may_stand_alone`.
    pub(super) fn plain(inner: &str, may_stand_alone: impl Fn(&str) -> bool) -> Self {
        if inner.starts_with('#') {
            return Self {
                name: "color".to_owned(),
                value: inner.to_owned(),
                ..Self::default()
            };
        }
        let (name, value) = inner
            .split_once('=')
            .unwrap_or((inner.trim_end_matches('/'), ""));
        let name = canonical(name);
        let is_self_closed = inner.ends_with('/') && may_stand_alone(&name);
        let value = value
            .strip_suffix('/')
            .filter(|_| is_self_closed)
            .unwrap_or(value);
        Self {
            name,
            value: unquoted(value).to_owned(),
            is_self_closed,
            ..Self::default()
        }
    }

    /// Reads `name=value other=value`, in which a value with a space is quoted.
    pub(super) fn with_attributes(inner: &str, may_stand_alone: impl Fn(&str) -> bool) -> Self {
        let (mut quote, mut before) = (None, ' ');
        let is_gap = |character: char| {
            match quote {
                None if matches!(character, '"' | '\'') && before == '=' => quote = Some(character),
                Some(open) if character == open => quote = None,
                _ => {}
            }
            before = character;
            quote.is_none() && character == ' '
        };
        let mut parts = inner.split(is_gap).filter(|part| !part.is_empty());
        let mut opening = Self::plain(parts.next().unwrap_or(""), may_stand_alone);
        for part in parts {
            if part == "/" {
                opening.is_self_closed = true;
            } else {
                let (name, value) = part.split_once('=').unwrap_or((part, ""));
                opening
                    .attributes
                    .push((canonical(name), unquoted(value).to_owned()));
            }
        }
        opening
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, value)| value.as_str())
    }

    /// The error for a value that is not what the tag takes.
    pub(super) fn bad(&self, expected: &'static str) -> MarkupCause {
        MarkupCause::BadValue {
            tag: self.name.clone(),
            value: self.value.clone(),
            expected,
        }
    }

    /// The error for a value that names nothing.
    pub(super) fn unknown(&self, kind: &'static str) -> MarkupCause {
        MarkupCause::UnknownName {
            kind,
            name: self.value.clone(),
        }
    }

    pub(super) fn expect_no_value(&self) -> Result<(), MarkupCause> {
        if self.value.is_empty() {
            Ok(())
        } else {
            Err(self.bad("no value"))
        }
    }

    pub(super) fn expect_value(&self, expected: &'static str) -> Result<&str, MarkupCause> {
        if self.value.is_empty() {
            Err(self.bad(expected))
        } else {
            Ok(&self.value)
        }
    }
}
