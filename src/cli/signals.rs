//! SIGINT and SIGTERM stop a run in good order, SIGUSR1 saves it, and SIGHUP does nothing.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::error::{Error, Result};

/// The exit code of a process that a signal stopped, by the shell's convention.
fn exit_code(signal: i32) -> i32 {
    128 + signal
}

pub struct Signals {
    stop: Arc<AtomicUsize>,
    save: Arc<AtomicBool>,
}

impl Signals {
    /// `pause` is set when the run is to stop.
    pub fn install(pause: &Arc<AtomicBool>) -> Result<Self> {
        let signals = Self { stop: Arc::default(), save: Arc::default() };
        signals.register(pause).map_err(|error| Error::failed(format!("cannot handle signals: {error}")))?;
        Ok(signals)
    }

    fn register(&self, pause: &Arc<AtomicBool>) -> io::Result<()> {
        // Handlers run in this order, so only a second SIGINT finds the flag set.
        let interrupted = Arc::new(AtomicBool::new(false));
        flag::register_conditional_shutdown(SIGINT, exit_code(SIGINT), interrupted.clone())?;
        flag::register(SIGINT, interrupted)?;
        for signal in [SIGINT, SIGTERM] {
            flag::register_usize(signal, self.stop.clone(), exit_code(signal) as usize)?;
            flag::register(signal, pause.clone())?;
        }
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGHUP, SIGUSR1, SIGXFSZ};
            flag::register(SIGUSR1, self.save.clone())?;
            // A lost terminal or a file size limit then shows up as a failed write, which the run survives.
            flag::register(SIGHUP, Arc::default())?;
            flag::register(SIGXFSZ, Arc::default())?;
        }
        Ok(())
    }

    /// The exit code of the signal that is to stop the run, or 0.
    pub fn stop(&self) -> u8 {
        self.stop.load(Ordering::SeqCst) as u8
    }

    pub fn take_save(&self) -> bool {
        self.save.swap(false, Ordering::SeqCst)
    }
}
