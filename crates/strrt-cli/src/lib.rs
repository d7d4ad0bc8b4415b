//! The strrt command: plan and check robot motions among moving obstacles.
