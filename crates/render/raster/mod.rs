//! The texels of tiles.

pub(crate) mod tile;
