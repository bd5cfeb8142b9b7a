//! A game's screen: a score, a quest log, a dialogue in pages, a vertical title, damage numbers, and a
//! chat with a field to type in. Enter sends the line, the wheel scrolls the chat, and a click on the
//! dialogue follows its link or goes on.

mod art;
mod chat;
#[path = "../common/mod.rs"]
mod common;
mod dialogue;
mod field;

use chat::Chat;
use common::{Context, Example, Result};
use curvetext::glam::{Mat4, Vec2, Vec3};
use curvetext::kurbo::{Point, Rect};
use curvetext::{
    Anchor, Animations, Color, Draw, Font, Hinting, Icons, Layout, Layouter, Markup, Paint,
    Renderer, Shadow, Shape, Style, Text, WritingMode, default_font,
};
use dialogue::Dialogue;
use field::Field;

/// The screen is laid out at this size, and scaled to the window.
const STAGE: Vec2 = Vec2::new(1280.0, 720.0);
const CHAT: Rect = Rect::new(38.0, 462.0, 418.0, 642.0);
const FIELD: Rect = Rect::new(38.0, 661.0, 418.0, 686.0);
const INK: Color = Color::hex(0x120d1f);

const DIALOGUE_AT: Vec2 = Vec2::new(506.0, 606.0);

const DIALOGUE_BOX: Rect = Rect::new(480.0, 560.0, 1256.0, 692.0);

const QUEST: &str = "<style=heavy>The Jade Wyrm</style><tabs=100%:end>\
    <ol><li><alpha=60%><s>Cross the marsh</s></alpha></li>\
    <li>Hold the <u>north gate</u><ul><li>Archers<tab>3/4<li>Beacons<tab>1/12</ul></li></ol>\
    <style=accent>Reward<tab><icon=coin> 250</style>";
const DIALOGUE: &str = "Its scales turn every blade but <link=blade><u><color=#8fd3ff>one</color></u></link>, and \
    that costs <nobr><icon=coin> 900</nobr>.<pause=0.6> Wait for the <style=accent><i><wave>third roar</wave></i></style>, then \
    strike, and <shake><outline=1:#b3123a>do not look into its eyes</outline></shake>.<page>\
    The last who looked is still on the bridge. <speed=0.2>. . .</speed><pause=1><event=roar> There! That was the first. \
    Take the north stair, keep the wall on your left, and leave the beacons to the archers, who know them. \
    I will hold the gate for as long as I can.";
const TITLE: &str =
    "<ruby=とうきょう>東京</ruby>に、<rainbow>龍</rainbow>が行く。<size=60%>Act 3</size>";

struct Hud {
    renderer: Renderer,
    layouter: Layouter,
    markup: Markup,
    icons: Icons,
    animations: Animations,
    heavy: Style,
    /// The landscape, the panels and two bars.
    shapes: [Shape; 4],
    sky: Paint,
    gold: Paint,
    /// The player, the quest, the dragon, who is speaking, and the title.
    labels: [Layout; 5],
    dialogue: Dialogue,
    score: Option<(u32, Layout)>,
    hits: Vec<Layout>,
    chat: Chat,
    field: Field,
}

impl Hud {
    #[expect(
        clippy::cast_possible_truncation,
        reason = "the score counts whole points"
    )]
    fn update(&mut self, context: &mut Context, scale: f32) -> Result {
        let (seconds, input, layouter) = (context.seconds, &context.input, &mut self.layouter);
        let point = |at: Vec2| Point::new(at.x.into(), at.y.into());
        let pointer = input.pointer / scale;
        for line in self
            .field
            .update(input, point(pointer), seconds.fract() < 0.6, layouter)?
        {
            self.chat
                .say(("You", "white", &line), &self.markup, layouter)?;
        }
        let is_clicked = input.clicks > 0 && DIALOGUE_BOX.contains(point(pointer));
        let is_on_link =
            self.dialogue.page().link_at(point(pointer - DIALOGUE_AT)) == Some("blade");
        if is_clicked && is_on_link {
            self.chat.say(
                ("Gatekeeper", "#ffd34d", "The Ember Blade. Ask the smith."),
                &self.markup,
                layouter,
            )?;
        }
        for event in self.dialogue.update(seconds, is_clicked && !is_on_link)? {
            if event == "roar" {
                self.chat
                    .say(("Jade Wyrm", "#f43f5e", "ROAAAR"), &self.markup, layouter)?;
            }
        }
        self.chat
            .update(seconds, input.scroll, &self.markup, layouter)?;
        context.caret = Some(self.field.caret_rect().scale_from_origin(scale.into()));
        // A text is laid out again only when it changes.
        let points = 48_200 + 35 * (seconds * 6.0) as u32;
        if self.score.as_ref().is_none_or(|score| score.0 != points) {
            let style = self.heavy.clone().size(64.0).feature("tnum", 1);
            let text = Text::new(format!("{},{:03}", points / 1000, points % 1000), &style);
            self.score = Some((points, layouter.layout(&text.anchor(Anchor::TOP_RIGHT))?));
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
        let inter = Font::from_bytes(include_bytes!("../../fonts/Inter.ttf"))?;
        let heavy = body.clone().font(&inter).weight(800.0);
        let serif = Style::new(
            &Font::from_bytes(include_bytes!("../../fonts/EBGaramond.otf"))?,
            27.0,
        )
        .line_height(1.15);
        let (mut layouter, accent) = (Layouter::new(), Color::hex(0xffd34d));
        let icons = Icons::new().shape("coin", &art::coin()?);
        let markup_in = |style: &Style| {
            let inter = inter.clone();
            Markup::new(style)
                .style("heavy", move |style| style.font(&inter).weight(800.0))
                .style("accent", move |style| style.color(accent))
                .icons(icons.aspects())
        };
        let markup = markup_in(&body);
        let title = markup_in(&body.clone().size(36.0).language("ja")).parse(TITLE)?;
        let labels = [
            markup.parse("<style=heavy><size=24>Wren</size></style>  Level 27 ⭐")?,
            markup.parse(QUEST)?.width(260.0),
            Text::new("🐉", &body.clone().size(230.0)).anchor(Anchor::CENTER),
            Text::new("The Gatekeeper", &heavy.clone().size(18.0).color(accent)),
            title
                .writing_mode(WritingMode::VerticalRl)
                .anchor(Anchor::TOP_RIGHT),
        ];
        let [a, b, c, d, e] = labels.map(|text| layouter.layout(&text));
        let dialogue = Dialogue::new(
            &markup_in(&serif).parse(DIALOGUE)?.width(720.0).max_lines(2),
            &mut layouter,
        )?;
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
            (DIALOGUE_BOX, 0.9),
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
            dialogue,
            field: Field::new("On my way, flanking left", &body, FIELD, &mut layouter)?,
            score: None,
            hits,
            chat: Chat::new(CHAT),
            animations: Animations::new(),
            layouter,
            markup,
            icons,
            heavy,
        })
    }

    fn prepare(&mut self, context: &mut Context) -> Result {
        let (seconds, scale) = (context.seconds, (context.size() / STAGE).min_element());
        self.update(context, scale)?;
        // The dragon's name breathes. After one breath, the atlas has every weight that it needs.
        let breathing = (self.heavy.clone().size(20.0).letter_spacing(4.0))
            .weight(650.0 + 250.0 * (2.0 * seconds).sin());
        let boss =
            (self.layouter).layout(&Text::new("JADE WYRM", &breathing).anchor(Anchor::BOTTOM))?;
        let ([landscape, panels, health, boss_health], [player, quest, dragon, speaker, title]) =
            (&self.shapes, &self.labels);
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
            white(quest)
                .at(28.0, 100.0)
                .icons(&self.icons)
                .shadow(shadow),
            white(&boss)
                .at(640.0, 58.0)
                .glow(14.0, Color::hex(0xf43f5e)),
            white(speaker).at(506.0, 574.0),
        ];
        let title_styles = self.animations.styles(title, seconds);
        draws.push(
            white(title)
                .at(1256.0, 112.0)
                .outline(2.5, INK)
                .glyph_styles(&title_styles),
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
        let letters = self.dialogue.styles(&self.animations, seconds);
        draws.push(
            white(self.dialogue.page())
                .at(DIALOGUE_AT.x, DIALOGUE_AT.y)
                .icons(&self.icons)
                .glyph_styles(&letters),
        );
        draws.extend(
            self.chat
                .draws(&mut self.layouter)?
                .map(|draw| draw.hinting(Hinting::Light)),
        );
        draws.extend(self.field.draws());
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
