//! A host with real threads.

use alloc::vec::Vec;

use crate::Host;

pub(crate) struct Threads(pub usize);

impl Host for Threads {
    fn threads(&self) -> usize {
        self.0
    }

    fn parallel(&self, workers: usize, work: &(dyn Fn() + Sync), watch: &mut dyn FnMut()) {
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
            while !threads.iter().all(|thread| thread.is_finished()) {
                watch();
                std::thread::sleep(core::time::Duration::from_micros(200));
            }
        });
    }
}
