//! Makes the texels of tiles, on the CPU.
//!
//! In: a picture and a `TileSpec`. Out: a `TileImage`. It may use `math`, `abi` and `picture`.

mod bitmap;
mod filter;
pub(crate) mod spec;
pub(crate) mod tile;
