//! A font's identity, for caches that must not keep its bytes alive.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Face, Font, Handles};

/// Names a font without holding it. It is equal to another exactly when their fonts are.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct WeakFont(Arc<Handles>);

impl Font {
    #[doc(hidden)]
    #[inline]
    pub fn downgrade(&self) -> WeakFont {
        WeakFont(self.0.handles.clone())
    }
}

impl WeakFont {
    /// The font, unless every font of its file has been dropped.
    pub fn upgrade(&self) -> Option<Font> {
        let Handles {
            position,
            face,
            bytes,
        } = &*self.0;
        // A face that was dropped and opened again is equal to the first, and shares its keys.
        let reopen = || Face::open(bytes.upgrade()?, position.file, position.index).ok();
        Some(Font::from_parts(
            face.upgrade().or_else(reopen)?,
            position.clone(),
        ))
    }
}

impl PartialEq for WeakFont {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.position == other.0.position
    }
}

impl Eq for WeakFont {}

impl Hash for WeakFont {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.position.hash);
    }
}
