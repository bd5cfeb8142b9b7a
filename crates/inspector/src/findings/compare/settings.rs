//! Compares what two fonts say about themselves: metrics, names, axes and features.

use std::collections::BTreeMap;

use curvetext::Font;
use skrifa::raw::TableProvider;

use super::{Comparison, Entry, Kind};
use crate::findings::overview::Overview;
use crate::messages::printable;

type Settings = BTreeMap<String, String>;

/// Lengths are in thousandths of an em, so that a font on another grid has the same.
fn metrics(font: &Font) -> Settings {
    let (own, units) = (font.metrics(), f32::from(font.units_per_em()));
    let tables = skrifa::FontRef::from_index(font.data(), font.face_index()).ok();
    let os2 = tables.as_ref().and_then(|tables| tables.os2().ok());
    let hhea = tables.as_ref().and_then(|tables| tables.hhea().ok());
    let of_os2 = |read: fn(&skrifa::raw::tables::os2::Os2<'_>) -> f32| {
        os2.as_ref().map(|os2| read(os2) / units)
    };
    let of_hhea = |read: fn(&skrifa::raw::tables::hhea::Hhea<'_>) -> i16| {
        hhea.as_ref().map(|hhea| f32::from(read(hhea)) / units)
    };
    let lengths = [
        ("ascent", Some(own.ascent_em)),
        ("descent", Some(own.descent_em)),
        ("line gap", Some(own.line_gap_em)),
        ("cap height", own.cap_height_em),
        ("x-height", own.x_height_em),
        ("underline position", Some(own.underline_em[0])),
        ("underline thickness", Some(own.underline_em[1])),
        ("strikethrough position", Some(own.strikethrough_em[0])),
        ("strikethrough thickness", Some(own.strikethrough_em[1])),
        ("hhea ascender", of_hhea(|hhea| hhea.ascender().to_i16())),
        ("hhea descender", of_hhea(|hhea| hhea.descender().to_i16())),
        (
            "typographic ascender",
            of_os2(|os2| os2.s_typo_ascender().into()),
        ),
        (
            "typographic descender",
            of_os2(|os2| os2.s_typo_descender().into()),
        ),
        ("Windows ascent", of_os2(|os2| os2.us_win_ascent().into())),
        ("Windows descent", of_os2(|os2| os2.us_win_descent().into())),
    ];
    let lengths = lengths
        .into_iter()
        .filter_map(|(name, em)| Some((name, format!("{:.4} em", em?))));
    let others = [
        ("units per em", units.to_string()),
        ("weight", font.weight().to_string()),
        ("italic", font.is_italic().to_string()),
    ];
    lengths
        .chain(others)
        .map(|(name, value)| (name.to_owned(), value))
        .collect()
}

fn all_of(font: &Font) -> [(Kind, Settings); 5] {
    let overview = Overview::new(font);
    let names = overview.names.iter().map(|(key, value)| {
        (
            format!("name '{}'", key.replace('_', " ")),
            format!("\"{value}\""),
        )
    });
    let axes = overview.axes.iter().map(|axis| {
        (
            format!("axis {}", axis.tag),
            format!("{} to {}, default {}", axis.min, axis.max, axis.default),
        )
    });
    let instances = overview.instances.iter().map(|instance| {
        (
            format!("instance '{}'", instance.name),
            format!("{:?}", instance.values),
        )
    });
    let features = overview
        .features
        .iter()
        .map(|tag| (format!("feature {tag}"), String::new()));
    [
        (Kind::Metric, metrics(font)),
        (Kind::Name, names.collect()),
        (Kind::Axis, axes.collect()),
        (Kind::Instance, instances.collect()),
        (Kind::Feature, features.collect()),
    ]
}

pub(super) fn compare(old: &Font, new: &Font, all: &mut Comparison) {
    for ((kind, old), (_, new)) in all_of(old).into_iter().zip(all_of(new)) {
        let entry = |message: String| Entry::new(kind, printable(message.trim_end()));
        for (name, before) in &old {
            match new.get(name) {
                None => all.removed.push(entry(format!("{name} {before}"))),
                Some(now) if now != before => all
                    .changed
                    .push(entry(format!("{name} was {before}, and is {now}"))),
                Some(_) => {}
            }
        }
        all.added.extend(
            new.iter()
                .filter(|(name, _)| !old.contains_key(*name))
                .map(|(name, now)| entry(format!("{name} {now}"))),
        );
    }
}
