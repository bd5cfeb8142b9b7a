//! The axes and named instances of variable fonts.

use skrifa::{MetadataProvider, Tag};

use crate::font::name;
use crate::{Font, FontError};

/// One dimension along which a variable font changes. Values are in the axis's own units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The tag, such as `wght`, without trailing spaces.
    pub tag: String,
    /// The name to show to people.
    pub name: String,
    /// The lowest value.
    pub min: f32,
    /// The value of a font that has just been opened.
    pub default: f32,
    /// The highest value.
    pub max: f32,
    /// The value in the font that was asked.
    pub value: f32,
}

/// A position that the designer named, such as "Semibold Italic".
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedInstance {
    /// The name.
    pub name: String,
    /// A value for each of the font's [axes](Font::axes), in their order.
    pub values: Vec<f32>,
}

fn tag_text(tag: Tag) -> String {
    tag.to_string().trim_end().to_owned()
}

impl Font {
    /// The variation axes; none for a static font.
    pub fn axes(&self) -> Vec<Axis> {
        let tables = &self.reader().tables;
        let describe = |(axis, &value): (skrifa::Axis, &f32)| Axis {
            tag: tag_text(axis.tag()),
            name: name(tables, axis.name_id()).unwrap_or_else(|| tag_text(axis.tag())),
            min: axis.min_value(),
            default: axis.default_value(),
            max: axis.max_value(),
            value,
        };
        tables
            .axes()
            .iter()
            .zip(self.user_position())
            .map(describe)
            .collect()
    }

    /// The positions that the font names.
    pub fn named_instances(&self) -> Vec<NamedInstance> {
        let tables = &self.reader().tables;
        let describe = |instance: skrifa::NamedInstance<'_>| NamedInstance {
            name: name(tables, instance.subfamily_name_id()).unwrap_or_default(),
            values: instance.user_coords().collect(),
        };
        tables.named_instances().iter().map(describe).collect()
    }

    /// This font with some axes moved, as in `[("wght", 700.0)]`. The other axes stay where they
    /// are, and a value outside an axis's range is brought to its nearer end.
    ///
    /// # Errors
    /// The font has no such axis, or a value is not a number.
    pub fn with_variations<T: AsRef<str>>(
        &self,
        settings: impl IntoIterator<Item = (T, f32)>,
    ) -> Result<Self, FontError> {
        let axes = self.reader().tables.axes();
        let mut position = self.user_position().to_vec();
        for (tag, value) in settings {
            let tag = tag.as_ref().trim_end();
            if !value.is_finite() {
                return Err(FontError::AxisNotFinite(tag.to_owned()));
            }
            let mut found = false;
            for axis in axes.iter().filter(|axis| tag_text(axis.tag()) == tag) {
                position[axis.index()] = value.max(axis.min_value()).min(axis.max_value());
                found = true;
            }
            if !found {
                let describe = |axis: Axis| format!("{} ({} to {})", axis.tag, axis.min, axis.max);
                let available = self.axes().into_iter().map(describe).collect();
                return Err(FontError::NoSuchAxis {
                    tag: tag.to_owned(),
                    available,
                });
            }
        }
        Ok(self.at(position))
    }

    /// This font at a named instance. Case and spaces in `name` do not matter.
    ///
    /// # Errors
    /// The font has no such instance.
    pub fn with_instance(&self, name: &str) -> Result<Self, FontError> {
        let plain = |name: &str| name.to_lowercase().replace(' ', "");
        let instances = self.named_instances();
        match instances
            .iter()
            .find(|instance| plain(&instance.name) == plain(name))
        {
            Some(instance) => Ok(self.at(instance.values.clone())),
            None => Err(FontError::NoSuchInstance {
                name: name.to_owned(),
                available: instances
                    .into_iter()
                    .map(|instance| instance.name)
                    .collect(),
            }),
        }
    }

    /// This font at the nearest of `count` even steps from each axis's default to its end.
    #[doc(hidden)]
    pub fn on_steps(&self, count: u8) -> Self {
        let rounded = |(axis, &value): (skrifa::Axis, &f32)| {
            let default = axis.default_value();
            let end = if value < default {
                axis.min_value()
            } else {
                axis.max_value()
            };
            let step = (end - default) / f32::from(count);
            if step.is_normal() {
                default + ((value - default) / step).round() * step
            } else {
                value
            }
        };
        let axes = self.reader().tables.axes();
        self.at(axes.iter().zip(self.user_position()).map(rounded).collect())
    }

    pub(crate) fn axis_value(&self, tag: &[u8; 4]) -> Option<f32> {
        let axis = self.reader().tables.axes().get_by_tag(Tag::new(tag))?;
        self.user_position().get(axis.index()).copied()
    }
}
