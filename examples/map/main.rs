//! A map with 100,000 labels that keep apart. Drag to pan, hold Shift and drag to tilt and turn, and
//! scroll to zoom. Until then the camera tours by itself.

#[path = "../common/mod.rs"]
mod common;
mod land;

use common::{Context, Example, Result};
use curvetext::glam::{DMat4, DVec2, DVec3, Mat4, camera};
use curvetext::kurbo::{Circle, Rect, Shape as _};
use curvetext::labels::{Declutter, Label, LabelCamera, LabelId, LabelSet, LabelStyle};
use curvetext::{
    Anchor, Color, Draw, Font, Icons, Layouter, Renderer, Shape, Style, Text, default_font,
};

const PLACES: i32 = 100_000;

/// Labels keep out of this corner.
const CAPTION: Rect = Rect::new(0.0, 0.0, 300.0, 34.0);

/// The map lies on top of a planet, where an `f32` could not tell one metre from the next.
const GROUND: f64 = 6_371_000.0;

/// Looks at a point of the ground, with z up.
#[derive(Clone, Copy)]
struct Camera {
    target: DVec2,
    distance: f64,
    tilt: f64,
    turn: f64,
}

impl Camera {
    fn touring(seconds: f64) -> Self {
        let dive = 0.5 - 0.5 * (0.15 * seconds).cos();
        Self {
            target: DVec2::from_angle(0.02 * seconds + 1.1) * 420_000.0 * dive.sqrt(),
            distance: 2_400_000.0 * 0.03_f64.powf(dive),
            tilt: dive.sqrt(),
            turn: 0.02 * seconds,
        }
    }

    fn steer(&mut self, context: &Context) {
        let (input, drag) = (&context.input, context.input.drag.as_dvec2());
        if input.modifiers.shift_key() {
            self.tilt = (self.tilt - 0.005 * drag.y).clamp(0.0, 1.3);
            self.turn -= 0.005 * drag.x;
        } else {
            let metres_per_px = 0.83 * self.distance / f64::from(context.size().y);
            self.target +=
                DVec2::from_angle(self.turn).rotate(DVec2::new(-drag.x, drag.y)) * metres_per_px;
        }
        self.distance = (self.distance * 0.85_f64.powf(input.scroll.into())).clamp(2_000.0, 5e6);
    }

    /// From the eye's own axes to the world's.
    fn attitude(&self) -> DMat4 {
        DMat4::from_rotation_z(self.turn) * DMat4::from_rotation_x(self.tilt)
    }

    fn eye(&self) -> DVec3 {
        self.target.extend(GROUND) + self.attitude().transform_vector3(DVec3::Z) * self.distance
    }
}

struct Map {
    renderer: Renderer,
    overlay: Renderer,
    layouter: Layouter,
    labels: LabelSet,
    handles: Vec<LabelId>,
    islands: Shape,
    caption: Style,
    /// `None` during the tour.
    camera: Option<Camera>,
    last_seconds: Option<f32>,
}

/// The styles of capitals, cities and villages.
fn label_styles(text: &Style) -> Result<[LabelStyle; 3]> {
    let icons = Icons::new().shape(
        "dot",
        &Shape::fill(Circle::new((0.0, 0.0), 1.0).to_path(0.001))?,
    );
    let style = |size_px, dot_px| {
        LabelStyle::new(&text.clone().size(size_px).line_height(1.2))
            .icon(&icons, "dot", dot_px)
            .gap(dot_px / 2.0 + 1.0)
            .other_anchors([Anchor::RIGHT, Anchor::BOTTOM, Anchor::TOP])
    };
    Ok([
        style(19.0, 10.0)
            .color(Color::WHITE)
            .plate(Color::hex(0xb3372f), 4.0, 7.0),
        style(16.0, 7.0)
            .color(Color::hex(0x1c2430))
            .outline(2.0, Color::WHITE),
        style(12.0, 4.0)
            .color(Color::hex(0x59626e))
            .outline(1.5, Color::WHITE),
    ])
}

impl Example for Map {
    const TITLE: &str = "curvetext: drag to pan, Shift-drag to tilt, scroll to zoom";
    const BACKGROUND: Color = Color::hex(0x9cc9de);
    const SCREENSHOT_SECONDS: f32 = 6.5;

    fn new(context: &mut Context) -> Result<Self> {
        let text = Style::new(&default_font(), 15.0)
            .fallback(&Font::from_bytes(include_bytes!(
                "../../fonts/NotoSansArabic.ttf"
            ))?)
            .fallback(&Font::from_bytes(include_bytes!(
                "../../fonts/NotoSansDevanagari.ttf"
            ))?)
            .fallback(&Font::from_bytes(include_bytes!(
                "../../fonts/NotoSansCJK.otf"
            ))?);
        let [capital, city, village] = label_styles(&text)?;
        let (mut labels, mut rng) = (LabelSet::new(), fastrand::Rng::with_seed(1));
        labels.reserve([CAPTION]);
        labels.keep_apart(Some(Declutter::default().padding(5.0)));
        let mut handles = Vec::new();
        for (number, rank) in (1..=PLACES).enumerate() {
            let (name, position) = land::place(number, &mut rng);
            let style = match rank {
                ..=6 => &capital,
                7..=120 => &city,
                _ => &village,
            };
            // The first n places lie a distance apart that goes as one over the root of n.
            let far = 30_000_000.0 / (rank as f32).sqrt();
            let label = Label::new(name, position.extend(GROUND), style).anchor(Anchor::LEFT);
            handles.push(labels.insert(label.priority(-rank).distances(0.0..far))?);
        }
        Ok(Self {
            renderer: Renderer::new(&context.atlas, context.target(false)),
            overlay: Renderer::new(&context.atlas, context.target(false)),
            layouter: Layouter::without_system_fonts(),
            labels,
            handles,
            islands: land::islands()?,
            caption: text,
            camera: None,
            last_seconds: None,
        })
    }

    #[expect(
        clippy::cast_possible_truncation,
        reason = "a depth range needs no more than an `f32`"
    )]
    fn prepare(&mut self, context: &mut Context) -> Result {
        let tour = Camera::touring(context.seconds.into());
        if context.input.is_pressed || context.input.scroll != 0.0 {
            self.camera.get_or_insert(tour).steer(context);
        }
        let camera = self.camera.unwrap_or(tour);
        // The view's world has the eye at its origin.
        let (eye, size) = (camera.eye(), context.size());
        let near = 0.01 * camera.distance as f32;
        let projection =
            camera::rh::proj::directx::perspective_infinite_reverse(0.785, size.x / size.y, near);
        let view = context
            .view(1.0)
            .camera(camera.attitude().transpose().as_mat4(), projection);

        let seconds = self
            .last_seconds
            .map_or(f32::INFINITY, |last| context.seconds - last);
        self.last_seconds = Some(context.seconds);
        self.labels.update(
            &mut self.layouter,
            &LabelCamera::new(&view).origin(eye),
            seconds,
        )?;

        // Handles are in the order of insertion.
        let under = self
            .labels
            .at(context.input.pointer)
            .and_then(|id| self.handles.binary_search(&id).ok());
        let words = match under {
            Some(number) => format!("This is place number {} by size", number + 1),
            None => format!(
                "{} of {} labels are shown",
                self.labels.shown().count(),
                self.labels.len()
            ),
        };
        let caption = self.layouter.layout(&Text::new(words, &self.caption))?;

        let to_ground = (DVec3::Z * GROUND - eye).as_vec3();
        let ground = Draw::shape(&self.islands).matrix(Mat4::from_translation(to_ground));
        self.renderer.prepare(
            &mut context.atlas,
            &view,
            [ground].into_iter().chain(self.labels.draws()),
        )?;
        let screen = context.view(1.0);
        Ok(self.overlay.prepare(
            &mut context.atlas,
            &screen,
            [Draw::text(&caption).at(14.0, 10.0)],
        )?)
    }

    fn renderer(&self) -> &Renderer {
        &self.renderer
    }

    fn draw(&self, pass: &mut curvetext::wgpu::RenderPass<'_>) {
        self.renderer.draw(pass);
        self.overlay.draw(pass);
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Map>()
}
