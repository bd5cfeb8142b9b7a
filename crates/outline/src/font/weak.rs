//! A font's identity, for caches that must not keep its bytes alive.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Weak};

use super::{Face, Font, Instance};

/// Names a font without holding it. It is equal to another exactly when their fonts are.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct WeakFont {
    position: Arc<super::Position>,
    face: Weak<Face>,
    bytes: Weak<dyn AsRef<[u8]> + Send + Sync>,
}

impl Font {
    #[doc(hidden)]
    pub fn downgrade(&self) -> WeakFont {
        WeakFont {
            position: self.0.position.clone(),
            face: Arc::downgrade(&self.0.face),
            bytes: Arc::downgrade(self.0.face.parsed.borrow_owner()),
        }
    }
}

impl WeakFont {
    /// The font, unless every font of its file has been dropped.
    pub fn upgrade(&self) -> Option<Font> {
        let position = self.position.clone();
        // A face that was dropped and opened again is equal to the first, and shares its keys.
        let reopen = || Face::open(self.bytes.upgrade()?, position.file, position.index).ok();
        let face = self.face.upgrade().or_else(reopen)?;
        Some(Font(Arc::new(Instance { face, position })))
    }
}

impl PartialEq for WeakFont {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.position, &other.position) || self.position == other.position
    }
}

impl Eq for WeakFont {}

impl Hash for WeakFont {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.position.hash);
    }
}
