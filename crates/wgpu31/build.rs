//! Tells the shared source which wgpu it is compiled for.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-cfg=wgpu31");
}
