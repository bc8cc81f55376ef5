//! SIGINT, SIGTERM, SIGUSR2 and SIGXCPU stop a run in good order, SIGUSR1 saves it, and SIGHUP does nothing.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use signal_hook::low_level;

use crate::error::{Error, Result};
use crate::run::Control;

/// The exit codes of a process that was stopped by SIGINT or by SIGTERM, by the shell's convention.
const INTERRUPTED: u8 = 130;
const TERMINATED: u8 = 143;
/// Signals this close together are one: `timeout` signals a process and then its group, and launchers pass on what
/// the terminal has already sent.
const ECHO: Duration = Duration::from_millis(250);
/// The listener only sets flags, and address space may be capped.
const LISTENER_STACK: usize = 128 << 10;

#[derive(Clone, Default)]
pub struct Signals {
    pub control: Control,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// Until then there is nothing to save, and reading can be stopped in no other way than by exiting.
    has_read: bool,
    first_interrupt: Option<Instant>,
    exit_code: Option<u8>,
}

impl Signals {
    pub fn install() -> Result<Self> {
        let signals = Self::default();
        signals.clone().listen().map_err(cannot_handle)?;
        Ok(signals)
    }

    #[cfg(unix)]
    fn listen(self) -> io::Result<()> {
        use signal_hook::consts::{SIGHUP, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
        let mut caught = signal_hook::iterator::Signals::new([
            SIGINT, SIGTERM, SIGUSR2, SIGXCPU, SIGUSR1, SIGHUP, SIGXFSZ,
        ])?;
        spawn(move || {
            for signal in &mut caught {
                match signal {
                    SIGUSR1 => self.control.save(),
                    // A lost terminal or a file size limit shows up as a failed write, which the run survives.
                    SIGHUP | SIGXFSZ => {}
                    _ => self.stop(signal),
                }
            }
        })
    }

    /// There is no waiting for a signal here, so a flag is looked at now and then.
    #[cfg(not(unix))]
    fn listen(self) -> io::Result<()> {
        let caught = Arc::new(std::sync::atomic::AtomicUsize::new(0));
        for signal in [SIGINT, signal_hook::consts::SIGTERM] {
            signal_hook::flag::register_usize(signal, caught.clone(), signal as usize)?;
        }
        spawn(move || {
            loop {
                match caught.swap(0, std::sync::atomic::Ordering::SeqCst) {
                    0 => std::thread::sleep(ECHO / 10),
                    signal => self.stop(signal as i32),
                }
            }
        })
    }

    fn stop(&self, signal: i32) {
        let mut state = self.state();
        let code = if signal == SIGINT { INTERRUPTED } else { TERMINATED };
        let insists =
            signal == SIGINT && state.first_interrupt.get_or_insert_with(Instant::now).elapsed() > ECHO;
        if insists || !state.has_read {
            low_level::exit(code.into());
        }
        state.exit_code.get_or_insert(code);
        self.control.cancel();
    }

    /// From now on a signal lets the run write its files.
    pub fn reading_is_over(&self) {
        self.state().has_read = true;
    }

    /// That of the first signal that asked the run to stop.
    pub fn exit_code(&self) -> Option<u8> {
        self.state().exit_code
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Has a command that handles no other signals go on when its terminal closes.
pub fn outlive_terminal() -> Result<()> {
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::default()).map_err(cannot_handle)?;
    Ok(())
}

fn cannot_handle(error: io::Error) -> Error {
    Error::failed(format!("cannot handle signals: {error}"))
}

fn spawn(listener: impl FnOnce() + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().name("signals".into()).stack_size(LISTENER_STACK).spawn(listener).map(drop)
}
