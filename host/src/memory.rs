//! How much memory this process may use. Finding out allocates nothing, so it works when there is none left.

/// For a system that tells nothing.
const UNKNOWN: u64 = 2 << 30;

/// The least of the machine's memory, the process's resource limits and those of its control groups.
pub(crate) fn allowed() -> usize {
    #[cfg(unix)]
    let bytes = unix::system_limit().min(unix::group_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
    #[cfg(not(unix))]
    let bytes = UNKNOWN;
    usize::try_from(bytes).unwrap_or(usize::MAX)
}

#[cfg(unix)]
mod unix {
    use std::fmt;
    use std::fs::File;
    use std::io::{ErrorKind, Read, Write};
    use std::os::fd::FromRawFd;
    use std::path::Path;

    /// Linux's longest path, with its final zero.
    const MAX_PATH: usize = 4096;

    pub(super) fn system_limit() -> u64 {
        // SAFETY: `sysconf` takes any name, and answers -1 to one it does not know.
        let setting = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
        let physical = setting(libc::_SC_PHYS_PAGES).zip(setting(libc::_SC_PAGESIZE));
        let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(|resource| {
            let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: `limit` is a valid place for the answer.
            let known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
            u64::try_from(i128::from(limit.rlim_cur)).ok().filter(|_| known)
        });
        limits.fold(physical.map_or(super::UNKNOWN, |(pages, size)| pages.saturating_mul(size)), u64::min)
    }

    /// The tightest limit on the control groups that a file lists, and on their ancestors: this is how containers and
    /// Slurm set one.
    pub(super) fn group_limit(list: &str, root: &str) -> u64 {
        least(format_args!("{list}"), &mut [0; MAX_PATH], |line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            let (folder, file) = match controllers {
                "" => (".", "memory.max"),
                _ if controllers.split(',').any(|name| name == "memory") => ("memory", "memory.limit_in_bytes"),
                _ => return None,
            };
            let limit = |group: &Path| {
                let group = group.display();
                least(format_args!("{root}/{folder}/{group}/{file}"), &mut [0; 32], |line| line.parse().ok())
            };
            Path::new(group.trim_start_matches('/')).ancestors().map(limit).min()
        })
    }

    /// The least value of a file's lines, up to the first that does not fit the buffer, or `u64::MAX` if none has one.
    fn least(path: fmt::Arguments<'_>, buffer: &mut [u8], value: impl Fn(&str) -> Option<u64>) -> u64 {
        let (mut least, mut held) = (u64::MAX, 0);
        let Some(mut file) = open(path) else { return least };
        loop {
            match file.read(&mut buffer[held..]) {
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Ok(0) | Err(_) => return least,
                Ok(count) => held += count,
            }
            while let Some(end) = buffer[..held].iter().position(|&byte| byte == b'\n') {
                least = str::from_utf8(&buffer[..end]).ok().and_then(&value).map_or(least, |found| found.min(least));
                buffer.copy_within(end + 1..held, 0);
                held -= end + 1;
            }
        }
    }

    /// `File::open` would copy a long path to the heap.
    fn open(path: fmt::Arguments<'_>) -> Option<File> {
        let mut name = [0u8; MAX_PATH];
        (&mut name[..MAX_PATH - 1]).write_fmt(path).ok()?;
        // SAFETY: the last byte of the name is still zero.
        let descriptor = unsafe { libc::open(name.as_ptr().cast(), libc::O_RDONLY | libc::O_CLOEXEC) };
        // SAFETY: the descriptor is open, and nothing else owns it.
        (descriptor >= 0).then(|| unsafe { File::from_raw_fd(descriptor) })
    }
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn the_tightest_ancestor_counts_in_either_version() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in
            [("a/memory.max", "500\n"), ("a/b/memory.max", "max\n"), ("memory/c/memory.limit_in_bytes", "70\n")]
        {
            let file = root.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, limit).unwrap();
        }
        let limit = |groups: &str| {
            let list = root.path().join("list");
            std::fs::write(&list, groups).unwrap();
            super::unix::group_limit(list.to_str().unwrap(), root.path().to_str().unwrap())
        };
        assert_eq!(limit("0::/a/b\n"), 500);
        assert_eq!(limit("3:cpu:/a\n2:memory:/c\n"), 70);
        assert_eq!(limit(&("3:cpu:/a\n".repeat(455) + "2:memory:/c\n")), 70, "a line across two reads");
        assert_eq!(limit("0::/\n"), u64::MAX);
    }
}
