//! Long work that is done a slice at a time, so that a window or a page stays responsive with no thread.

use std::cell::Cell;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use web_time::Instant;

struct State {
    stage: Cell<&'static str>,
    share: Cell<f32>,
    deadline: Cell<Instant>,
}

/// What a job reports to.
#[derive(Clone)]
pub struct Progress(Rc<State>);

impl Progress {
    /// Says how far a stage has come, and pauses if the slice of time is over.
    pub async fn report(&self, stage: &'static str, done: usize, total: usize) {
        self.0.stage.set(stage);
        self.0.share.set(done as f32 / total.max(1) as f32);
        let mut must_pause = Instant::now() >= self.0.deadline.get();
        std::future::poll_fn(|_| {
            if std::mem::take(&mut must_pause) {
                Poll::Pending
            } else {
                Poll::Ready(())
            }
        })
        .await;
    }
}

/// Some work. To cancel it, drop it.
pub struct Job<T> {
    work: Pin<Box<dyn Future<Output = T>>>,
    progress: Progress,
}

impl<T> Job<T> {
    pub fn new<Work: Future<Output = T> + 'static>(start: impl FnOnce(Progress) -> Work) -> Self {
        let state = State {
            stage: Cell::new(""),
            share: Cell::new(0.0),
            deadline: Cell::new(Instant::now()),
        };
        let progress = Progress(Rc::new(state));
        Self {
            work: Box::pin(start(progress.clone())),
            progress,
        }
    }

    /// Works for about so long. Once it has returned its result, it must not be run again.
    pub fn run_for(&mut self, time: Duration) -> Option<T> {
        self.progress.0.deadline.set(Instant::now() + time);
        match self
            .work
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
        {
            Poll::Ready(result) => Some(result),
            Poll::Pending => None,
        }
    }

    /// Works to the end, and lets `watch` see the job ten times a second.
    pub fn finish(mut self, mut watch: impl FnMut(&Self)) -> T {
        loop {
            if let Some(result) = self.run_for(Duration::from_millis(100)) {
                return result;
            }
            watch(&self);
        }
    }

    pub fn stage(&self) -> &'static str {
        self.progress.0.stage.get()
    }

    /// How much of the stage is done, from 0 to 1.
    pub fn share(&self) -> f32 {
        self.progress.0.share.get()
    }
}
