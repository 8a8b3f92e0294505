//! `packbay._native`: texts and paths in, texts out. The package's Python files give them their shape.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use packbay::cli::embedding::{self, Outcome};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    packbay,
    InputError,
    PyValueError,
    "Bad input. The message names the file or key, the place and the cause."
);

/// Other Python threads run meanwhile.
fn detached<T: Send>(
    python: Python,
    work: impl FnOnce() -> Result<T, String> + Send,
) -> PyResult<T> {
    python.detach(work).map_err(InputError::new_err)
}

#[pyclass(frozen, name = "Scene")]
struct NativeScene(Arc<packbay::Scene>);

#[pyclass(frozen, name = "Outcome")]
struct NativeOutcome(Outcome);

#[pymethods]
impl NativeScene {
    #[new]
    fn new(python: Python, json: &str, folder: PathBuf) -> PyResult<Self> {
        detached(python, || embedding::describe(json, &folder)).map(|scene| Self(Arc::new(scene)))
    }

    #[staticmethod]
    fn load(python: Python, path: PathBuf, overrides: Vec<String>) -> PyResult<Self> {
        detached(python, || embedding::load(&path, &overrides)).map(|scene| Self(Arc::new(scene)))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    /// An interrupt ends the search with its best layout. Any other exception ends it and is raised.
    fn pack(
        &self,
        python: Python,
        request: &str,
        on_progress: Py<PyAny>,
    ) -> PyResult<NativeOutcome> {
        let mut raised = None;
        let outcome = detached(python, || {
            Outcome::search(&self.0, request, &mut |fraction, moves, best| {
                let heard = Python::attach(|python| {
                    python
                        .check_signals()
                        .and_then(|()| on_progress.call1(python, (fraction, moves, best)))
                });
                heard.map_err(|error| raised = raised.take().or(Some(error))).is_ok()
            })
        });
        let raised = raised.or_else(|| python.check_signals().err());
        match raised
            .filter(|error| !error.is_instance_of::<pyo3::exceptions::PyKeyboardInterrupt>(python))
        {
            Some(error) => Err(error),
            None => outcome.map(NativeOutcome),
        }
    }

    fn check(&self, python: Python, layout: &str) -> PyResult<NativeOutcome> {
        detached(python, || Outcome::check(&self.0, layout)).map(NativeOutcome)
    }
}

#[pymethods]
impl NativeOutcome {
    #[staticmethod]
    fn open(python: Python, path: PathBuf) -> PyResult<Self> {
        detached(python, || Outcome::open(&path)).map(Self)
    }

    fn scene(&self) -> NativeScene {
        NativeScene(self.0.scene.clone())
    }

    fn others(&self) -> [Vec<Self>; 2] {
        self.0.others().map(|all| all.into_iter().map(Self).collect())
    }

    fn summary(&self) -> String {
        self.0.summary()
    }

    fn json(&self, python: Python) -> PyResult<String> {
        detached(python, || self.0.json())
    }

    fn html(&self, python: Python) -> PyResult<String> {
        detached(python, || self.0.html())
    }

    fn save(&self, python: Python, folder: PathBuf) -> PyResult<Vec<String>> {
        detached(python, || self.0.save(&folder))
    }

    fn export(
        &self,
        python: Python,
        path: PathBuf,
        with_enclosure: bool,
    ) -> PyResult<Option<String>> {
        detached(python, || self.0.export(&path, with_enclosure))
    }
}

#[pyfunction]
fn command(python: Python, arguments: Vec<OsString>) -> u8 {
    python.detach(|| packbay::cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{InputError, NativeOutcome, NativeScene, command};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
