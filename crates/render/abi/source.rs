//! The shaders' source, alone or joined to a caller's material.

use rustc_hash::FxHashSet;

/// The source of all shaders but the material.
#[rustfmt::skip]
const CORE: &str = shaders!(
    "abi/features", "abi/mesh", "abi/modes", "abi/shading", "abi/tables",
    "lib/math", "lib/pixel", "lib/project",
    "coverage/edge_area", "coverage/joint", "coverage/lanes", "coverage/list", "coverage/segments",
    "coverage/stroke", "coverage/tile", "coverage/triangle",
    "paint/composite", "paint/gradient", "paint/material", "paint/shade", "paint/srgb",
    "draw/corner", "draw/crowded", "draw/fan", "draw/joint", "draw/lanes", "draw/mixed", "draw/quad",
    "draw/solid", "draw/stroke"
);

/// The module that measures the rasteriser's grid.
pub(crate) const GRID_PROBE: &str = shaders!("probe/grid");

/// Beside a caller's material, our own names start with this, so that it can use any others.
pub(crate) const PREFIX: &str = "curvetext_";

/// A name of the caller's starts with this where it would hide a built-in function from our shaders.
const CALLER_PREFIX: &str = "callers_own_";

/// The module with the built-in material.
pub(crate) fn built_in() -> String {
    [CORE, shaders!("paint/light")].concat()
}

/// The module with a caller's material. That comes first, so its lines keep their numbers.
pub(crate) fn with_material(material: &str) -> String {
    let is_public = |name: &str| name == "TextFragment" || name.starts_with("PART_");
    let mut ours = declared_names(CORE);
    ours.retain(|name| !is_public(name));
    let mut hiding = declared_names(material);
    hiding.retain(|name| {
        let is_called = words(CORE).any(|word| word.strip_suffix('(') == Some(name));
        is_called && *name != "material" && !ours.contains(name)
    });
    let (material, core) = (
        prefixed(material, &hiding, CALLER_PREFIX),
        prefixed(CORE, &ours, PREFIX),
    );
    format!("{material}\n{core}")
}

/// A compiler's message, with the names as their authors wrote them.
pub(crate) fn without_prefixes(message: &str) -> String {
    message.replace(PREFIX, "").replace(CALLER_PREFIX, "")
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Cuts a source after each character that is no part of a name.
fn words(source: &str) -> impl Iterator<Item = &str> {
    source.split_inclusive(|c| !is_letter(c))
}

fn name_in(word: &str) -> &str {
    word.trim_end_matches(|c| !is_letter(c))
}

/// The names that a source declares outside its functions and structs.
fn declared_names(source: &str) -> FxHashSet<&str> {
    const KEYWORDS: [&str; 6] = ["fn", "const", "struct", "override", "alias", "var"];
    let mut names = FxHashSet::default();
    let (mut depth, mut expects_name, mut is_in_angles) = (0_u32, false, false);
    for line in source.lines() {
        for word in words(line.split_once("//").map_or(line, |parts| parts.0)) {
            let name = name_in(word);
            if expects_name && !is_in_angles && !name.is_empty() {
                names.insert(name);
                expects_name = false;
            } else if depth == 0 && KEYWORDS.contains(&name) {
                expects_name = true;
            }
            match word.chars().last() {
                Some('{') => depth += 1,
                Some('}') => depth = depth.saturating_sub(1),
                Some('<') => is_in_angles = expects_name,
                Some('>') => is_in_angles = false,
                _ => {}
            }
        }
    }
    names
}

fn prefixed(source: &str, names: &FxHashSet<&str>, prefix: &str) -> String {
    let mut out = String::with_capacity(2 * source.len());
    for word in words(source) {
        if names.contains(name_in(word)) {
            out.push_str(prefix);
        }
        out.push_str(word);
    }
    out
}
