//! An island's channel.

use crossbeam_channel::{Receiver, Sender};

/// Plans are posted between rounds in the order of their senders, and read in the next round, so threads cannot
/// change what an island sees or when. Nobody ever waits on it.
pub struct Mailbox<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
}

impl<T: Clone> Mailbox<T> {
    pub fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::unbounded();
        Self { sender, receiver }
    }

    pub fn post(&self, plan: T) {
        self.sender.send(plan).expect("the mailbox holds its own receiver");
    }

    pub fn take(&self) -> Option<T> {
        self.receiver.try_recv().ok()
    }

    pub fn is_empty(&self) -> bool {
        self.receiver.is_empty()
    }

    /// The plans in flight, which stay so.
    pub fn peek(&self) -> Vec<T> {
        let waiting: Vec<_> = self.receiver.try_iter().collect();
        waiting.iter().for_each(|plan| self.post(plan.clone()));
        waiting
    }
}
