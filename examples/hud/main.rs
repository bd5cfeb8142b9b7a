//! A game's screen: a score, a chat in several scripts, a dialogue, damage numbers and a field to
//! type in. Enter sends the line, and the wheel scrolls the chat.

mod art;
#[path = "../common/mod.rs"]
mod common;
mod field;

use common::{Context, Example, Result};
use curvetext::glam::{DVec2, Mat4, Vec2, Vec3};
use curvetext::kurbo::Rect;
use curvetext::{
    Anchor, Color, Draw, Font, GlyphStyle, Layout, Layouter, Paint, Renderer, Shadow, Shape, Style,
    Text, default_font,
};
use field::Field;

/// The screen is laid out at this size, and scaled to the window.
const STAGE: Vec2 = Vec2::new(1280.0, 720.0);
const CHAT: Rect = Rect::new(38.0, 462.0, 418.0, 642.0);
const FIELD: Rect = Rect::new(38.0, 661.0, 418.0, 686.0);
const INK: Color = Color::hex(0x120d1f);

const MESSAGES: [(&str, u32, &str); 8] = [
    (
        "Maren",
        0x7ee787,
        "Boss at the north gate 🐉 everyone to me",
    ),
    ("Yuki", 0x79c0ff, "準備完了！行くぞ 🇯🇵"),
    ("Omar", 0xffa657, "أنا في الطريق، انتظروني"),
    ("Priya", 0xd2a8ff, "मैं तैयार हूँ 👍🏽"),
    ("Lev", 0xff7b72, "Щит готов, держу левый фланг"),
    ("Eleni", 0x56d4dd, "Πάμε! 🔥🔥"),
    (
        "Maren",
        0x7ee787,
        "Nice hit 🎉 keep it away from the bridge and save your potions",
    ),
    ("Yuki", 0x79c0ff, "ありがとう ❤️"),
];

struct Hud {
    renderer: Renderer,
    layouter: Layouter,
    body: Style,
    heavy: Style,
    /// The landscape, the panels, two bars and a coin.
    shapes: [Shape; 5],
    sky: Paint,
    gold: Paint,
    /// The player, the quest, the dragon, its name, and who is speaking.
    labels: [Layout; 5],
    dialogue: Layout,
    score: Option<(u32, Layout)>,
    hits: Vec<Layout>,
    chat: Vec<Layout>,
    /// How many of the scripted messages have come.
    received: usize,
    /// How far the chat is pushed down, by a new line that slides in and by the wheel.
    slide: f32,
    scroll: f32,
    last_seconds: f32,
    field: Field,
}

fn height(layout: &Layout) -> f32 {
    DVec2::splat(layout.bounds().height()).as_vec2().y + 2.0
}

impl Hud {
    fn say(&mut self, name: &str, color: u32, words: &str) -> Result {
        const KEPT: usize = 40;
        let name_style = self.heavy.clone().size(17.0).color(Color::hex(color));
        let line = Text::new("", &self.body)
            .push(&format!("{name}  "), &name_style)
            .push(words, &self.body)
            .width(380.0);
        let layout = self.layouter.layout(&line)?;
        self.slide += height(&layout);
        self.chat.push(layout);
        self.chat.drain(..self.chat.len().saturating_sub(KEPT));
        Ok(())
    }

    #[expect(
        clippy::cast_possible_truncation,
        reason = "the score counts whole points"
    )]
    fn update(&mut self, context: &Context, scale: f32) -> Result {
        let seconds = context.seconds;
        while (self.received as f32) < 4.0 + seconds / 1.8 {
            let (name, color, words) = MESSAGES[self.received % MESSAGES.len()];
            self.say(name, color, words)?;
            self.received += 1;
        }
        let input = common::Input {
            pointer: context.input.pointer / scale,
            keys: context.input.keys.clone(),
            ..context.input
        };
        if let Some(line) =
            self.field
                .update(&input, FIELD, seconds.fract() < 0.6, &mut self.layouter)?
        {
            self.say("You", 0xffffff, &line)?;
        }
        self.slide *= (-9.0 * (seconds - std::mem::replace(&mut self.last_seconds, seconds))).exp();
        self.scroll = (self.scroll + 24.0 * input.scroll)
            .min(self.chat.iter().map(height).sum::<f32>() - 180.0)
            .max(0.0);
        // A text is laid out again only when it changes.
        let points = 48_200 + 35 * (seconds * 6.0) as u32;
        if self.score.as_ref().is_none_or(|score| score.0 != points) {
            let text = Text::new(
                format!("{},{:03}", points / 1000, points % 1000),
                &self.heavy.clone().size(64.0).feature("tnum", 1),
            );
            self.score = Some((
                points,
                self.layouter.layout(&text.anchor(Anchor::TOP_RIGHT))?,
            ));
        }
        Ok(())
    }
}

impl Example for Hud {
    const TITLE: &str = "curvetext: type, press Enter, and scroll the chat";
    const BACKGROUND: Color = Color::hex(0x090c16);
    const SCREENSHOT_SECONDS: f32 = 4.25;

    fn new(context: &mut Context) -> Result<Self> {
        let fallbacks: [&[u8]; 4] = [
            include_bytes!("../../fonts/NotoSansArabic.ttf"),
            include_bytes!("../../fonts/NotoSansDevanagari.ttf"),
            include_bytes!("../../fonts/NotoSansCJK.otf"),
            include_bytes!("../../fonts/NotoColorEmoji.ttf"),
        ];
        let mut body = Style::new(&default_font(), 17.0).line_height(1.4);
        for bytes in fallbacks {
            body = body.fallback(&Font::from_bytes(bytes)?);
        }
        let heavy = body
            .clone()
            .font(&Font::from_bytes(include_bytes!("../../fonts/Inter.ttf"))?)
            .weight(800.0);
        let serif = Style::new(
            &Font::from_bytes(include_bytes!("../../fonts/EBGaramond.otf"))?,
            27.0,
        )
        .line_height(1.15);
        let (mut layouter, accent) = (Layouter::new(), Color::hex(0xffd34d));

        let quest = Text::new("", &body)
            .push(
                "Cross the marsh",
                &body.clone().strikethrough(true).color(Color::hex(0xaab1c8)),
            )
            .push("\nHold the ", &body);
        let quest = quest
            .push("north gate", &body.clone().underline(true))
            .push("\nReward:  250", &body.clone().color(accent));
        let coin_at = quest.as_str().len() - " 250".len();
        let labels = [
            Text::new("Wren  ", &heavy.clone().size(24.0)).push("Level 27 ⭐", &body),
            quest.inline_box(coin_at, 18.0, 15.0),
            Text::new("🐉", &body.clone().size(230.0)).anchor(Anchor::CENTER),
            Text::new("JADE WYRM", &heavy.clone().size(20.0).letter_spacing(4.0))
                .anchor(Anchor::BOTTOM),
            Text::new("The Gatekeeper", &heavy.clone().size(18.0).color(accent)),
        ];
        let [a, b, c, d, e] = labels.map(|text| layouter.layout(&text));
        let dialogue = Text::new("Its scales turn every blade but one. Wait for the ", &serif)
            .push("third roar", &serif.clone().italic(true).color(accent));
        let dialogue = dialogue
            .push(
                ", then strike beneath the wing, and do not look into its eyes.",
                &serif,
            )
            .width(720.0);
        let hit = |(words, size)| {
            layouter.layout(
                &Text::new(words, &heavy.clone().size(size).italic(true)).anchor(Anchor::CENTER),
            )
        };
        let hits = [
            ("128", 40.0),
            ("96", 34.0),
            ("CRIT 940", 56.0),
            ("211", 44.0),
        ]
        .into_iter()
        .map(hit)
        .collect::<std::result::Result<_, _>>()?;
        let panels = [
            (CHAT.inflate(14.0, 8.0), 0.82),
            (FIELD.inflate(14.0, 6.0), 0.95),
            (Rect::new(480.0, 560.0, 1256.0, 692.0), 0.9),
        ];
        Ok(Self {
            renderer: Renderer::new(&context.atlas, context.target(false)),
            shapes: [
                art::landscape()?,
                Shape::new(
                    panels
                        .into_iter()
                        .flat_map(|(rect, alpha)| art::panel(rect, alpha)),
                )?,
                art::bar(260.0, 0.72, 0x4ade80)?,
                art::bar(300.0, 0.38, 0xf43f5e)?,
                art::coin()?,
            ],
            sky: Paint::linear(
                Vec2::ZERO,
                Vec2::Y,
                [
                    (0.0, Color::hex(0x1b1f4b)),
                    (0.3, Color::hex(0x7a3f7d)),
                    (0.55, Color::hex(0xf2915a)),
                ],
            ),
            gold: Paint::linear(
                Vec2::ZERO,
                Vec2::Y,
                [(0.1, Color::hex(0xfff6c2)), (0.9, Color::hex(0xffa51f))],
            )
            .per_glyph(true),
            labels: [a?, b?, c?, d?, e?],
            dialogue: layouter.layout(&dialogue)?,
            field: Field::new("On my way, flanking left", &body, &mut layouter)?,
            score: None,
            hits,
            chat: Vec::new(),
            received: 0,
            slide: 0.0,
            scroll: 0.0,
            last_seconds: 0.0,
            layouter,
            body,
            heavy,
        })
    }

    fn prepare(&mut self, context: &mut Context) -> Result {
        let (seconds, scale) = (context.seconds, (context.size() / STAGE).min_element());
        self.update(context, scale)?;
        let (
            [landscape, panels, health, boss_health, coin],
            [player, quest, dragon, boss, speaker],
        ) = (&self.shapes, &self.labels);
        let (shadow, white) = (
            Shadow::new(0.0, 2.0, INK.with_alpha(0.8)).blur(4.0),
            |text| Draw::text(text).color(Color::WHITE),
        );
        let mut draws = vec![
            Draw::shape(landscape).paint(&self.sky),
            white(dragon)
                .at(850.0, 345.0 + 8.0 * (2.0 * seconds).sin())
                .shadow(Shadow::new(0.0, 14.0, INK.with_alpha(0.6)).blur(24.0)),
            Draw::shape(panels),
            Draw::shape(health).at(28.0, 64.0),
            Draw::shape(boss_health).at(490.0, 64.0),
            white(player).at(28.0, 24.0).shadow(shadow),
            white(quest).at(28.0, 100.0).shadow(shadow),
            white(boss).at(640.0, 58.0).glow(14.0, Color::hex(0xf43f5e)),
            white(speaker).at(506.0, 574.0),
        ];
        draws.extend(
            quest.inline_boxes()[0]
                .map(|icon| DVec2::new(icon.x0, icon.y0).as_vec2())
                .map(|at| Draw::shape(coin).at(28.0 + at.x, 100.0 + at.y)),
        );
        draws.extend(self.score.iter().map(|score| {
            white(&score.1)
                .at(1252.0, 8.0)
                .paint(&self.gold)
                .outline(4.0, INK)
                .shadow(Shadow::new(0.0, 5.0, INK))
        }));
        for (index, hit) in (0_u8..).zip(&self.hits) {
            let age = (seconds * 0.6 + 0.25 * f32::from(index)).fract();
            let place = Vec3::new(
                850.0 + [-190.0, 190.0, 130.0, -120.0][usize::from(index)] * (0.8 + 0.5 * age),
                330.0 - 170.0 * age,
                0.0,
            );
            let matrix = Mat4::from_translation(place)
                * Mat4::from_rotation_z(0.08 * (f32::from(index) - 2.5));
            draws.push(
                white(hit)
                    .matrix(matrix)
                    .color(Color::hex(if index == 2 { 0xff5a4f } else { 0xffffff }))
                    .outline(3.5, INK)
                    .opacity(2.2 * (1.0 - age)),
            );
        }
        // Each letter drops into place as it is typed.
        let typed = |index: usize| ((seconds % 9.0) * 26.0 - index as f32).clamp(0.0, 4.0) / 4.0;
        let letters: Vec<_> = (0..self.dialogue.block().glyphs().count())
            .map(|i| {
                GlyphStyle::default()
                    .opacity(typed(i))
                    .offset(0.0, -8.0 * (1.0 - typed(i)))
            })
            .collect();
        draws.push(
            white(&self.dialogue)
                .at(506.0, 606.0)
                .glyph_styles(&letters),
        );
        let mut y = 642.0 + self.slide + self.scroll;
        for line in self.chat.iter().rev() {
            y -= height(line);
            draws.push(
                Draw::text(line)
                    .at(38.0, y)
                    .color(Color::hex(0xe6e9f5))
                    .clip_screen(CHAT),
            );
        }
        draws.extend(self.field.draws(FIELD));
        let view = context.view(scale);
        Ok(self.renderer.prepare(&mut context.atlas, &view, draws)?)
    }

    fn renderer(&self) -> &Renderer {
        &self.renderer
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Hud>()
}
