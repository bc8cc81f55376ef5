//! Work on a thread of its own, so that Python's thread holds no lock meanwhile and still hears Ctrl-C.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use pyo3::prelude::*;

use crate::RunError;

/// Signals are looked for this often.
const PATIENCE: Duration = Duration::from_millis(50);

/// The messages of some work. Each waits until it is taken, and fails to be sent once this is dropped.
pub struct Background<M>(Mutex<Receiver<M>>);

impl<M: Send + 'static> Background<M> {
    pub fn start(work: impl FnOnce(SyncSender<M>) + Send + 'static) -> PyResult<Self> {
        let (sender, receiver) = sync_channel(0);
        std::thread::Builder::new().name("freqplan".into()).spawn(|| work(sender))?;
        Ok(Self(Mutex::new(receiver)))
    }

    /// The next message, or what a signal handler raises first. `None` if the work has ended without another.
    pub fn next(&self, py: Python) -> PyResult<Option<M>> {
        loop {
            py.check_signals()?;
            match py.detach(|| {
                self.0.lock().map_or(Err(RecvTimeoutError::Disconnected), |own| own.recv_timeout(PATIENCE))
            }) {
                Err(RecvTimeoutError::Timeout) => {}
                received => return Ok(received.ok()),
            }
        }
    }
}

/// Waits for the result of `work`. After Ctrl-C it is left to end unheard, so it must write nothing.
pub fn wait_for<T: Send + 'static>(py: Python, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    Background::start(|sender| _ = sender.send(work()))?.next(py)?.ok_or_else(panicked)
}

pub fn panicked() -> PyErr {
    RunError::new_err("freqplan panicked, which is a fault of its own")
}
