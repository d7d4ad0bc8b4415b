mod keys;
mod properties;
mod schema;
