//! Device objects.

pub(crate) mod device;
pub(crate) mod pipelines;
pub(crate) mod scratch;
pub(crate) mod table;
