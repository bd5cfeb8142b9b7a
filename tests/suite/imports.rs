//! Each library crate's top-level modules import only from those before them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use syn::visit::Visit;

use crate::support::path;

#[rustfmt::skip]
const ORDERS: [(&str, &[&str]); 4] = [
    ("crates/outline/src", &[
        "limits", "color", "glyph_id", "error", "outline", "paint", "bitmap", "parse", "font", "run", "block",
    ]),
    ("crates/mesh/src", &[
        "abi", "tolerance", "error", "cache", "geometry", "curves", "segment", "region", "mesh", "pack",
        "triangulate", "paths", "solid", "atlas", "bake",
    ]),
    ("crates/layout/src", &[
        "convert", "wrapping", "flow", "length", "tag", "paragraph", "style", "text", "error", "trace", "line", "fonts",
        "shaped", "lines", "cells", "ink", "layout", "caret", "clock", "placement", "pages", "repeats", "layouter", "log",
        "markup", "editor",
    ]),
    ("crates/render", &[
        "error", "options", "stats", "math", "abi", "scene", "picture", "raster", "gpu", "atlas", "retained",
        "encode", "renderer", "labels", "offscreen", "extrude",
    ]),
];

/// Collects every path in a file, with the imports' braces multiplied out.
#[derive(Default)]
struct Paths {
    found: Vec<Vec<String>>,
    prefix: Vec<String>,
}

impl Paths {
    fn of(source: &str) -> Vec<Vec<String>> {
        let mut paths = Self::default();
        paths.visit_file(&syn::parse_file(source).unwrap());
        paths.found
    }

    fn end_import(&mut self, name: String) {
        self.found.push([&self.prefix[..], &[name]].concat());
    }
}

impl Visit<'_> for Paths {
    fn visit_use_tree(&mut self, tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Path(step) => {
                self.prefix.push(step.ident.to_string());
                self.visit_use_tree(&step.tree);
                self.prefix.pop();
            }
            syn::UseTree::Name(name) => self.end_import(name.ident.to_string()),
            syn::UseTree::Rename(name) => self.end_import(name.ident.to_string()),
            syn::UseTree::Glob(_) => self.end_import("*".to_owned()),
            syn::UseTree::Group(_) => syn::visit::visit_use_tree(self, tree),
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.found.push(
            path.segments
                .iter()
                .map(|segment| segment.ident.to_string())
                .collect(),
        );
        syn::visit::visit_path(self, path);
    }

    /// A test may use anything.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

/// The imports of one file that run the wrong way. The file is `depth` modules below the root.
fn wrong_imports(
    source: &str,
    module: &str,
    depth: usize,
    order: &[&str],
    lib: &str,
) -> Vec<String> {
    let exports: HashMap<_, _> = Paths::of(lib)
        .into_iter()
        .map(|path| (path[path.len() - 1].clone(), path[0].clone()))
        .collect();
    let rank = |name: &str| order.iter().position(|known| *known == name);
    let own =
        rank(module).unwrap_or_else(|| panic!("give the module `{module}` its place in ORDERS"));
    let is_wrong = |path: &Vec<String>| {
        let ups = path.iter().take_while(|step| *step == "super").count();
        let from_root = if path[0] == "crate" {
            path.get(1)
        } else {
            path.get(ups).filter(|_| ups == depth)
        };
        from_root.is_some_and(|name| {
            name == "*" || rank(name).or_else(|| rank(exports.get(name)?)) > Some(own)
        })
    };
    Paths::of(source)
        .into_iter()
        .filter(is_wrong)
        .map(|path| path.join("::"))
        .collect()
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                sources(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

#[test]
fn imports_run_one_way() {
    for (root, order) in ORDERS.map(|(root, order)| (path(root), order)) {
        let lib = std::fs::read_to_string(root.join("lib.rs")).unwrap();
        for file in sources(&root).iter().filter(|file| {
            !file.ends_with("lib.rs") && !file.to_string_lossy().ends_with("tests.rs")
        }) {
            let relative = file.strip_prefix(&root).unwrap().with_extension("");
            let steps: Vec<_> = relative
                .iter()
                .map(|step| step.to_str().unwrap())
                .filter(|step| *step != "mod")
                .collect();
            let wrong = wrong_imports(
                &std::fs::read_to_string(file).unwrap(),
                steps[0],
                steps.len(),
                order,
                &lib,
            );
            assert!(
                wrong.is_empty(),
                "{} must not use {wrong:?}",
                file.display()
            );
        }
    }
}

#[test]
fn a_wrong_import_is_found_however_it_is_written() {
    let check = |source| {
        wrong_imports(
            source,
            "middle",
            2,
            &["low", "middle", "high"],
            "pub use high::part::{High}; pub use low::Low;",
        )
    };
    assert!(check("use crate::{low::X, Low}; use super::high; use crate::middle::Y;").is_empty());
    for source in [
        "use crate::high::X;",
        "use crate::{Low, High as H};",
        "use super::super::high;",
        "use crate::*;",
        "fn f() { crate::high::g::<u8>() }",
    ] {
        assert_eq!(check(source).len(), 1, "{source}");
    }
}
