//! A log of what players say, which slides up as lines come in.

use curvetext::glam::DVec2;
use curvetext::kurbo::Rect;
use curvetext::{Color, Draw, Layouter, Log, Markup};

use crate::common::Result;

const SCRIPT: [(&str, &str, &str); 8] = [
    (
        "Maren",
        "#7ee787",
        "Boss at the north gate 🐉 everyone to me",
    ),
    ("Yuki", "#79c0ff", "準備完了！行くぞ 🇯🇵"),
    ("Omar", "#ffa657", "أنا في الطريق، انتظروني"),
    ("Priya", "#d2a8ff", "मैं तैयार हूँ 👍🏽"),
    ("Lev", "#ff7b72", "Щит готов, держу левый фланг"),
    ("Eleni", "#56d4dd", "Πάμε! 🔥🔥"),
    (
        "Maren",
        "#7ee787",
        "Nice hit 🎉 keep it away from the bridge and save your potions",
    ),
    ("Yuki", "#79c0ff", "ありがとう ❤️"),
];

pub(crate) struct Chat {
    log: Log,
    frame: Rect,
    /// How many of the scripted messages have come.
    received: usize,
    /// How far the lines are pushed down, by a new one that slides in and by the wheel.
    slide: f64,
    scroll: f64,
    last_seconds: f32,
}

impl Chat {
    pub(crate) fn new(frame: Rect) -> Self {
        Self {
            log: Log::new(),
            frame,
            received: 0,
            slide: 0.0,
            scroll: 0.0,
            last_seconds: 0.0,
        }
    }

    /// What a player says goes in as a value, so no tag in it counts.
    pub(crate) fn say(
        &mut self,
        (name, color, words): (&str, &str, &str),
        markup: &Markup,
        layouter: &mut Layouter,
    ) -> Result {
        let template = "<style=heavy><color={color}>{name}</color></style>  {words}";
        let text = markup.format(
            template,
            &[("color", color), ("name", name), ("words", words)],
        )?;
        let before = self.log.height();
        self.log.push(
            layouter,
            text.width(DVec2::splat(self.frame.width()).as_vec2().x),
        )?;
        self.slide += self.log.height() - before;
        self.log.keep_last(1_000);
        Ok(())
    }

    pub(crate) fn update(
        &mut self,
        seconds: f32,
        notches: f32,
        markup: &Markup,
        layouter: &mut Layouter,
    ) -> Result {
        while (self.received as f32) < 4.0 + seconds / 1.8 {
            self.say(SCRIPT[self.received % SCRIPT.len()], markup, layouter)?;
            self.received += 1;
        }
        let elapsed = seconds - std::mem::replace(&mut self.last_seconds, seconds);
        self.slide *= f64::from(-9.0 * elapsed).exp();
        let hidden = self.log.height() - self.frame.height();
        self.scroll = (self.scroll + 24.0 * f64::from(notches))
            .min(hidden)
            .max(0.0);
        Ok(())
    }

    pub(crate) fn draws(
        &mut self,
        layouter: &mut Layouter,
    ) -> Result<impl Iterator<Item = Draw<'_>> + use<'_>> {
        let (frame, bottom) = (self.frame, self.log.height() - self.slide - self.scroll);
        let corner = DVec2::new(frame.x0, frame.y0).as_vec2();
        let lines = self
            .log
            .visible(layouter, bottom - frame.height()..bottom)?;
        Ok(lines.map(move |(y, line)| {
            Draw::text(line)
                .at(corner.x, corner.y + y)
                .color(Color::hex(0xe6e9f5))
                .clip_screen(frame)
        }))
    }
}
