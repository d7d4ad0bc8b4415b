//! What one checker leaves for the next that is made from the same world, or from a changed copy of it.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

type Entries = Vec<(String, Arc<dyn Any + Send + Sync>)>;

/// One value for each name. Clones share them, so a reader must check that a value still fits.
#[derive(Clone, Debug, Default)]
pub struct Memo(Arc<Mutex<Entries>>);

impl Memo {
    pub fn get<T: Any + Send + Sync>(&self, name: &str) -> Option<Arc<T>> {
        let entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        entries.iter().find(|entry| entry.0 == name)?.1.clone().downcast().ok()
    }

    pub fn set<T: Any + Send + Sync>(&self, name: &str, value: Arc<T>) {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        entries.retain(|entry| entry.0 != name);
        entries.push((name.into(), value));
    }
}
