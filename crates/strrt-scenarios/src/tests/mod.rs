mod properties;
mod schema;
