//! ST-RRT*: earliest-arrival motion planning among moving obstacles, for any validity check.
