//! Each library crate's top-level modules import only from those before them, and no files
//! import one another in a cycle.

use std::collections::{BTreeMap, BTreeSet, HashMap};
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

/// A module, by its path from the crate's root.
type Module = Vec<String>;

/// One crate's files.
struct Modules(BTreeMap<Module, syn::File>);

impl Modules {
    fn read(root: &Path) -> Self {
        let files = sources(root)
            .into_iter()
            .filter(|file| file.extension().is_some_and(|ending| ending == "rs"))
            .filter(|file| !file.to_string_lossy().ends_with("tests.rs"));
        Self::new(files.map(|file| {
            let name = file
                .strip_prefix(root)
                .unwrap()
                .to_str()
                .unwrap()
                .to_owned();
            (name, std::fs::read_to_string(file).unwrap())
        }))
    }

    fn new(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let parse = |(name, source): (String, String)| {
            let steps = name.trim_end_matches(".rs").split(['/', '\\']);
            let module = steps.filter(|step| !["mod", "lib", "main"].contains(step));
            (
                module.map(str::to_owned).collect(),
                syn::parse_file(&source).expect(&name),
            )
        };
        Self(files.into_iter().map(parse).collect())
    }

    /// The paths in those items of a module that pass a test.
    fn paths(&self, module: &Module, is_wanted: fn(&syn::Item) -> bool) -> Vec<Vec<String>> {
        let mut paths = Paths::default();
        for item in self.0[module].items.iter().filter(|item| is_wanted(item)) {
            paths.visit_item(item);
        }
        paths.found
    }

    /// The module that defines what a path names, through any imports on the way.
    fn resolve(&self, from: &Module, path: &[String]) -> Module {
        let mut module = from.clone();
        for (number, step) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(step)].concat();
            if step == "crate" {
                module.clear();
            } else if step == "super" {
                module.pop();
            } else if self.0.contains_key(&child) {
                module = child;
            } else if number == 0 {
                break;
            } else {
                let imports = self.paths(&module, |item| matches!(item, syn::Item::Use(_)));
                return match imports.iter().find(|import| import.last() == Some(step)) {
                    Some(import) => self.resolve(&module, import),
                    None => module,
                };
            }
        }
        module
    }

    /// The files and folders that are in a cycle with their neighbours, or that import from one.
    fn in_cycles(&self) -> Vec<String> {
        let is_own = |item: &syn::Item| !matches!(item, syn::Item::Use(import) if !matches!(import.vis, syn::Visibility::Inherited));
        let mut edges = BTreeSet::new();
        for module in self.0.keys() {
            for path in self
                .paths(module, is_own)
                .iter()
                .filter(|path| path.len() > 1)
            {
                let other = self.resolve(module, path);
                let shared = module
                    .iter()
                    .zip(&other)
                    .take_while(|(a, b)| a == b)
                    .count();
                let name = |module: &Module| module[..module.len().min(shared + 1)].join("/");
                if other != *module {
                    edges.insert((name(module), name(&other)));
                }
            }
        }
        // An import of something that imports nothing is in no cycle.
        loop {
            let importers: BTreeSet<_> = edges.iter().map(|edge| edge.0.clone()).collect();
            let before = edges.len();
            edges.retain(|edge| importers.contains(&edge.1));
            if edges.len() == before {
                return importers.into_iter().collect();
            }
        }
    }
}

#[test]
fn no_files_import_one_another_in_a_cycle() {
    let crates = [
        "outline",
        "mesh",
        "layout",
        "selftest",
        "inspector",
        "cli",
        "web",
        "bevy",
    ];
    let folders = crates.map(|name| format!("crates/{name}/src"));
    let mut cycles = BTreeMap::new();
    for folder in folders.iter().map(String::as_str).chain(["crates/render"]) {
        cycles.insert(folder, Modules::read(&path(folder)).in_cycles());
    }
    cycles.retain(|_, files| !files.is_empty());
    assert!(cycles.is_empty(), "{cycles:?}");
}

#[test]
fn a_cycle_is_found_through_an_export() {
    let cycles = |low: &str| {
        let files = [
            ("lib.rs", "pub use folder::High;"),
            ("folder/mod.rs", "pub use high::High;"),
            ("folder/high.rs", "use super::low::Low;"),
            ("folder/low.rs", low),
        ];
        Modules::new(files.map(|(name, source)| (name.to_owned(), source.to_owned()))).in_cycles()
    };
    assert_eq!(cycles("use std::fmt;"), [""; 0]);
    for low in [
        "use super::high::High;",
        "use super::High;",
        "fn f() { crate::High::new(); }",
    ] {
        assert_eq!(cycles(low), ["folder/high", "folder/low"], "{low}");
    }
}
