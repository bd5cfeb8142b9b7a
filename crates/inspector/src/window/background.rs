//! Runs a view's long work a slice in each frame, with a bar and a button that cancels it.

use std::time::Duration;

use anyhow::Result;
use eframe::egui::{self, Ui};

use crate::job::Job;
use crate::messages::printable;

enum State<T> {
    Running(Job<Result<T>>),
    Done(Result<T>),
    Cancelled,
}

/// The answer to the last question that was asked.
pub(super) struct Background<Question, T>(Option<(Question, State<T>)>);

impl<Question, T> Default for Background<Question, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Question: PartialEq, T> Background<Question, T> {
    pub(super) fn forget(&mut self) {
        self.0 = None;
    }

    pub(super) fn answer(&self) -> Option<&T> {
        match &self.0 {
            Some((_, State::Done(Ok(answer)))) => Some(answer),
            _ => None,
        }
    }

    /// The answer, once it is there. `start` is called only when the question is a new one.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        question: Question,
        start: impl FnOnce() -> Job<Result<T>>,
    ) -> Option<&T> {
        const SLICE: Duration = Duration::from_millis(25);
        self.0.take_if(|(known, _)| *known != question);
        let (_, state) = self
            .0
            .get_or_insert_with(|| (question, State::Running(start())));
        if let State::Running(job) = state
            && let Some(result) = job.run_for(SLICE)
        {
            *state = State::Done(result);
        }
        let mut restarts = false;
        match state {
            State::Running(job) => {
                let bar = egui::ProgressBar::new(job.share())
                    .text(job.stage())
                    .desired_width(260.0);
                if ui
                    .horizontal(|ui| (ui.add(bar), ui.button("Cancel").clicked()).1)
                    .inner
                {
                    *state = State::Cancelled;
                }
                ui.ctx().request_repaint();
            }
            State::Cancelled => restarts = ui.button("Start again").clicked(),
            State::Done(Err(error)) => {
                _ = ui.colored_label(
                    ui.visuals().error_fg_color,
                    printable(&format!("{error:#}")),
                )
            }
            State::Done(Ok(_)) => {}
        }
        if restarts {
            self.forget();
            ui.ctx().request_repaint();
        }
        self.answer()
    }
}

/// A long list of one-line rows, of which only those in view are made.
pub(super) fn rows(ui: &mut Ui, name: &str, count: usize, mut row: impl FnMut(&mut Ui, usize)) {
    let area = egui::ScrollArea::both().id_salt(name).auto_shrink(false);
    area.show_rows(ui, ui.spacing().interact_size.y, count, |ui, shown| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        for index in shown {
            ui.horizontal(|ui| row(ui, index));
        }
    });
}
