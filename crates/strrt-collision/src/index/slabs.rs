//! A cache with one entry for each slab of time, filled on demand and read without locks.

use std::sync::OnceLock;

/// Slabs beyond the tables' room are built anew for each use, which bounds the memory.
const TABLE_SIZES: [usize; 3] = [32, 256, 2048];
const PROBES: usize = 4;

/// A slab's level of coarseness, and its number at that level.
pub type Key = (u32, i64);

type Table<T> = Box<[OnceLock<Box<(Key, T)>>]>;

#[derive(Debug)]
pub struct Slabs<T>([OnceLock<Table<T>>; TABLE_SIZES.len()]);

impl<T> Slabs<T> {
    pub fn new() -> Self {
        Self(Default::default())
    }

    /// The slab at `key`. `spare` holds it if the cache cannot.
    #[inline]
    pub fn get<'a>(&'a self, key: Key, spare: &'a mut Option<T>, build: impl Fn() -> T) -> &'a T {
        let hash = (key.1 as usize).wrapping_add(key.0 as usize * 19);
        for (table, size) in self.0.iter().zip(TABLE_SIZES) {
            let table = table.get_or_init(|| (0..size).map(|_| OnceLock::new()).collect());
            for probe in 0..PROBES {
                let (held, slab) =
                    &**table[hash.wrapping_add(probe) % size].get_or_init(|| Box::new((key, build())));
                if *held == key {
                    return slab;
                }
            }
        }
        spare.insert(build())
    }
}
