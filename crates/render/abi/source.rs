//! The shaders' source, alone or joined to a caller's material.

use rustc_hash::FxHashSet;

/// The source of all shaders but the material.
#[rustfmt::skip]
const CORE: &str = shaders!(
    "abi/features", "abi/mesh", "abi/modes", "abi/shading", "abi/tables",
    "lib/math", "lib/project",
    "coverage/edge_area", "coverage/segments", "coverage/stroke", "coverage/tile", "coverage/triangle",
    "paint/composite", "paint/gradient", "paint/material", "paint/shade", "paint/srgb",
    "draw/fan", "draw/mesh", "draw/mixed", "draw/quad", "draw/solid", "draw/stroke"
);

/// Beside a caller's material, our own names start with this, so that it can use any others.
pub(crate) const PREFIX: &str = "curvetext_";

/// The module with the built-in material.
pub(crate) fn built_in() -> String {
    [CORE, shaders!("paint/light")].concat()
}

/// The module with a caller's material. That comes first, so its lines keep their numbers.
pub(crate) fn with_material(material: &str) -> String {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let declared = |line: &'static str| {
        let keywords = ["fn ", "const ", "struct ", "override ", "var<private> "];
        let rest = match line.starts_with("@group") {
            true => line.split_once(" var ")?.1,
            false => keywords
                .iter()
                .find_map(|keyword| line.strip_prefix(keyword))?,
        };
        rest.split(|c| !is_letter(c)).next()
    };
    let is_private = |name: &&str| *name != "TextFragment" && !name.starts_with("PART_");
    let names: FxHashSet<_> = CORE
        .lines()
        .filter_map(declared)
        .filter(is_private)
        .collect();
    let mut source = format!("{material}\n");
    for word in CORE.split_inclusive(|c| !is_letter(c)) {
        if names.contains(word.trim_end_matches(|c| !is_letter(c))) {
            source.push_str(PREFIX);
        }
        source.push_str(word);
    }
    source
}
