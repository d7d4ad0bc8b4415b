//! Scene and plan files, and ready-made scenes, for strrt.
