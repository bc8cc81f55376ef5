//! The `freqplan` command.

fn main() -> std::process::ExitCode {
    freqplan::command_line(freqplan::Registry::default())
}

/// Asks Linux for huge pages under large blocks of memory. A national network takes a gigabyte, and in small pages
/// a quarter of the time to its first plan goes into page faults.
#[cfg(target_os = "linux")]
mod huge_pages {
    use std::alloc::{GlobalAlloc, Layout, System};

    const LARGE: usize = 4 << 20;

    struct HugePages;

    #[global_allocator]
    static ALLOCATOR: HugePages = HugePages;

    fn advise(block: *mut u8, size: usize) -> *mut u8 {
        if size >= LARGE && !block.is_null() {
            // SAFETY: neither call reads or writes memory, and advice that is refused does no harm.
            unsafe {
                let within_page = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
                libc::madvise(
                    block.wrapping_sub(within_page).cast(),
                    within_page + size,
                    libc::MADV_HUGEPAGE,
                );
            }
        }
        block
    }

    #[expect(clippy::undocumented_unsafe_blocks, reason = "they all have the one reason below")]
    // SAFETY: every call is passed on to the system's allocator as it came.
    unsafe impl GlobalAlloc for HugePages {
        #[inline]
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            advise(unsafe { System.alloc(layout) }, layout.size())
        }

        #[inline]
        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            advise(unsafe { System.alloc_zeroed(layout) }, layout.size())
        }

        #[inline]
        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            advise(unsafe { System.realloc(block, layout, size) }, size)
        }

        #[inline]
        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            unsafe { System.dealloc(block, layout) }
        }
    }
}
