//! Runs an outside command, and leaves none of its processes behind.

use std::fs::File;
use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// A command is looked at again after a hundredth of the time that it has run, within these limits.
const PAUSES: [Duration; 2] = [Duration::from_millis(1), Duration::from_millis(20)];
/// A log that grows beyond this is emptied, so that a command cannot fill the disk.
const LARGEST_LOG: u64 = 16 << 20;

/// A command that has been started. Dropping this ends it, with all that it started.
pub struct Process {
    child: Child,
    /// See `keeper.sh`.
    keeper: Option<Child>,
    log: File,
    started: Instant,
}

pub struct Ended {
    /// `None` if it had to be ended.
    pub status: Option<ExitStatus>,
    pub seconds: f64,
    /// With that of the children that it has waited for.
    pub cpu_seconds: Option<f64>,
}

impl Process {
    /// `log` takes all its output. It has to be a new file, open for appending.
    pub fn start(mut command: Command, log: File) -> io::Result<Self> {
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
        let (mut keeper, started) = (start_keeper(&mut command, &log)?, Instant::now());
        let child = command.spawn().inspect_err(|_| _ = keeper.as_mut().map(Child::wait))?;
        Ok(Self { child, keeper, log, started })
    }

    /// Waits for as long as `may_go_on` allows, which is given the seconds so far.
    pub fn wait(mut self, may_go_on: &mut dyn FnMut(f64) -> bool) -> io::Result<Ended> {
        loop {
            let elapsed = self.started.elapsed();
            let (status, cpu_seconds) = reap(&mut self.child)?;
            if status.is_some() || !may_go_on(elapsed.as_secs_f64()) {
                return Ok(Ended {
                    status,
                    seconds: elapsed.as_secs_f64(),
                    cpu_seconds: status.and(cpu_seconds),
                });
            }
            if self.log.metadata()?.len() > LARGEST_LOG {
                self.log.set_len(0)?;
            }
            std::thread::sleep((elapsed / 100).clamp(PAUSES[0], PAUSES[1]));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting for the keeper closes its input first.
        let _ = self.keeper.as_mut().map(Child::wait);
        let _ = self.child.kill();
        while let Ok((None, _)) = reap(&mut self.child) {
            std::thread::sleep(PAUSES[0]);
        }
    }
}

/// The system adds a child's time to one total when its status is collected. So while commands are collected one at a
/// time, what the total gains is that command's.
fn reap(child: &mut Child) -> io::Result<(Option<ExitStatus>, Option<f64>)> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let (before, status) = (cpu_seconds_of_children(), child.try_wait()?);
    Ok((status, before.zip(cpu_seconds_of_children()).map(|(before, after)| after - before)))
}

#[cfg(unix)]
fn start_keeper(command: &mut Command, log: &File) -> io::Result<Option<Child>> {
    use std::os::unix::process::CommandExt;
    let mut keeper = Command::new("/bin/sh");
    keeper.args(["-c", include_str!("keeper.sh")]).env_clear().process_group(0);
    let keeper = keeper.stdin(Stdio::piped()).stdout(log.try_clone()?).stderr(Stdio::null()).spawn()?;
    command.process_group(keeper.id() as i32);
    Ok(Some(keeper))
}

#[cfg(unix)]
fn cpu_seconds_of_children() -> Option<f64> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).ok()?;
    Some((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

#[cfg(not(unix))]
fn start_keeper(_: &mut Command, _: &File) -> io::Result<Option<Child>> {
    Ok(None)
}

#[cfg(not(unix))]
fn cpu_seconds_of_children() -> Option<f64> {
    None
}
