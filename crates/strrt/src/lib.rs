//! Earliest-arrival motion planning among moving obstacles, proven collision-free in continuous time.
