//! Rust's errors as Python's.

use pyo3::prelude::*;
use strrt::scene::Error;

pyo3::import_exception!(strrt._errors, InputError);

/// Turns any of strrt's errors into an `InputError`.
pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T, E: Into<Error>> OrRaise<T> for Result<T, E> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| {
            let error: Error = error.into();
            let path = error.path().map(|path| path.to_string_lossy().into_owned());
            InputError::new_err((error.to_string(), path, error.line(), error.place().to_owned()))
        })
    }
}

/// An `InputError` about the argument `place`.
pub fn refuse<T>(place: &str, why: impl Into<String>) -> PyResult<T> {
    Err(Error::at(place, why)).or_raise()
}
