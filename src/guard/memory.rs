//! Refuses what cannot fit in memory, before it is allocated.

use std::fs;
use std::path::Path;

use crate::error::{Error, Result};

/// Less than this is granted without asking the system, which takes a dozen reads.
const NEGLIGIBLE: u64 = 4 << 20;
/// Kept free for threads, buffers and everything else that no estimate counts.
const RESERVE: u64 = 32 << 20;

/// Where one version of cgroups keeps its files.
struct Hierarchy {
    mount: &'static str,
    /// Its name in `/proc/self/cgroup`.
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The entries of `memory.stat` for cached files, which count as used but give way.
    cache: [&'static str; 2],
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        mount: "sys/fs/cgroup",
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["inactive_file ", "active_file "],
    },
    Hierarchy {
        mount: "sys/fs/cgroup/memory",
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_inactive_file ", "total_active_file "],
    },
];

/// Checks that the process can get this many more bytes. `what` needs them, and `remedy` says how to need fewer.
pub fn check(bytes: u64, what: &str, remedy: &str) -> Result<()> {
    if bytes < NEGLIGIBLE {
        return Ok(());
    }
    match available(Path::new("/")).map(|free| free.saturating_sub(RESERVE)) {
        Some(available) if bytes > available => Err(Error::input(format!(
            "{what} would need about {} MB of memory, and only {} MB are available: {remedy}",
            bytes >> 20,
            available >> 20
        ))),
        _ => Ok(()),
    }
}

/// The least room that the machine, the process's limits and its cgroups leave, where Linux tells them.
fn available(root: &Path) -> Option<u64> {
    let kilobytes = |file: &str, label| Some(number(&root.join(file), label)? << 10);
    let under_limit = |limit, used| {
        let limit = number(&root.join("proc/self/limits"), limit)?;
        Some(limit.saturating_sub(kilobytes("proc/self/status", used)?))
    };
    let own = [
        kilobytes("proc/meminfo", "MemAvailable:"),
        under_limit("Max address space", "VmSize:"),
        under_limit("Max data size", "VmData:"),
    ];
    own.into_iter().chain(HIERARCHIES.iter().map(|hierarchy| hierarchy.room(root))).flatten().min()
}

impl Hierarchy {
    /// A limit on any enclosing group holds too, as with a batch job and its steps.
    fn room(&self, root: &Path) -> Option<u64> {
        let memberships = fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
        let own = memberships.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == self.controller).then_some(path)
        });
        let groups = Path::new(own.unwrap_or_default().trim_start_matches('/')).ancestors();
        groups.filter_map(|group| self.room_in(&root.join(self.mount).join(group))).min()
    }

    fn room_in(&self, group: &Path) -> Option<u64> {
        let limit = number(&group.join(self.limit), "")?;
        let usage = number(&group.join(self.usage), "").unwrap_or(0);
        let cached = self.cache.iter().filter_map(|label| number(&group.join("memory.stat"), label)).sum();
        Some(limit.saturating_sub(usage.saturating_sub(cached)))
    }
}

/// The number after `label` at the start of a line. A word such as `unlimited` gives `None`.
fn number(file: &Path, label: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn available_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in [("proc/meminfo", "MemAvailable:  1000 kB")].iter().chain(files) {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), text).unwrap();
        }
        available(root.path())
    }

    #[test]
    fn the_limit_of_an_enclosing_cgroup_holds_and_its_cache_gives_way() {
        let files = [
            ("proc/self/cgroup", "0::/batch/job/step"),
            ("sys/fs/cgroup/batch/job/step/memory.max", "max"),
            ("sys/fs/cgroup/batch/job/memory.max", "5000"),
            ("sys/fs/cgroup/batch/job/memory.current", "3000"),
            ("sys/fs/cgroup/batch/job/memory.stat", "anon 2300\ninactive_file 500\nactive_file 200"),
            ("sys/fs/cgroup/batch/memory.max", "90000"),
        ];
        assert_eq!(available_with(&files), Some(2700));
    }

    #[test]
    fn version_1_cgroups_are_seen_from_outside_and_from_within_a_container() {
        let membership = ("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n0::/");
        for folder in ["sys/fs/cgroup/memory/docker/abc", "sys/fs/cgroup/memory"] {
            let [limit, usage] = ["limit", "usage"].map(|name| format!("{folder}/memory.{name}_in_bytes"));
            assert_eq!(available_with(&[membership, (&limit, "8000"), (&usage, "1000")]), Some(7000));
        }
    }

    #[test]
    fn the_machine_and_the_limits_of_the_process_count() {
        assert_eq!(available_with(&[]), Some(1000 << 10));
        let limits = "Max data size  unlimited  unlimited\nMax address space  10240  unlimited";
        let files = [("proc/self/limits", limits), ("proc/self/status", "VmSize:  4 kB\nVmData:  2 kB")];
        assert_eq!(available_with(&files), Some(6 << 10));
    }
}
