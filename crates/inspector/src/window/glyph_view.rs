//! One glyph, with its layers, under a lens that pans, zooms and orbits.

use anyhow::Result;
use clap::ValueEnum;
use curvetext::glam::{Mat4, Vec2};
use curvetext::kurbo::{Point, Shape, Triangle};
use curvetext::{Draw, GlyphBlock, View};
use eframe::egui::{self, Key, PointerButton, Ui};

use super::canvas::{color32, vec2};
use super::document::Document;
use super::loupe::Loupe;
use super::style::theme_of;
use super::tools::Tools;
use crate::findings::glyph::{GlyphDetails, class_name, point_kind_name, triangle_kind_name};
use crate::messages::counted;
use crate::pictures::diagram::{Diagram, Lens, project};
use crate::pictures::layers::{Layer, TO_PLANE};
use crate::pictures::picture::{Picture, Theme};

/// Beyond this many doublings, `f32` positions start to show.
const MAX_ZOOM: f32 = 8.0;

const MAX_LISTED_LAYERS: usize = 200;

/// The layers, theme and scale factor that a diagram was made for.
type Look = (Vec<Layer>, Theme, f32);

pub(super) struct GlyphView {
    layers: Vec<Layer>,
    lens: Lens,
    has_loupe: bool,
    details: Option<GlyphDetails>,
    diagram: Option<(Diagram, Look)>,
    loupe: Loupe,
    pub(super) shown: Option<Picture>,
}

impl GlyphView {
    pub(super) fn new(layers: &[Layer]) -> Self {
        Self {
            layers: layers.to_vec(),
            lens: Lens::default(),
            has_loupe: false,
            details: None,
            diagram: None,
            loupe: Loupe::default(),
            shown: None,
        }
    }

    pub(super) fn controls(&mut self, ui: &mut Ui, document: &mut Document) {
        ui.heading("Layers");
        for &layer in Layer::value_variants() {
            let (mut is_on, help) = (
                self.layers.contains(&layer),
                layer
                    .to_possible_value()
                    .and_then(|value| value.get_help().map(ToString::to_string)),
            );
            if ui
                .checkbox(&mut is_on, format!("{layer:?}"))
                .on_hover_text(help.unwrap_or_default())
                .changed()
            {
                self.layers.retain(|&other| other != layer);
                self.layers.extend(is_on.then_some(layer));
            }
        }
        ui.checkbox(&mut self.has_loupe, "Pixel loupe");
        if ui.button("Reset view").clicked() {
            self.lens = Lens::default();
        }
        ui.weak("Drag to pan, scroll to zoom, and drag with the right button or Shift to orbit.");
        let Some(details) = &self.details else { return };
        let report = details.report();
        ui.separator();
        ui.heading(details.title());
        ui.label(format!(
            "advance {}, {}",
            report.metrics.advance,
            counted(details.outline.contours().len(), "contour")
        ));
        ui.label(format!(
            "points: {} on, {} off, {} implied",
            report.points["on"], report.points["off"], report.points["implied"]
        ));
        ui.label(format!(
            "{} triangles, {} bytes, {}",
            report.mesh.triangles, report.mesh.bytes, report.mesh.route
        ));
        let palette = document
            .font
            .palette(document.palette_index)
            .unwrap_or_default();
        for layer in details.color_layers.iter().take(MAX_LISTED_LAYERS) {
            ui.horizontal(|ui| {
                match layer.glyph() {
                    Some(glyph) if ui.link(format!("layer #{glyph}, {}", layer.fill)).clicked() => {
                        document.selected = glyph;
                    }
                    Some(_) => {}
                    None => _ = ui.label(format!("path, {}", layer.fill)),
                }
                for color in layer.colors.iter().take(4) {
                    let color = color32(color.resolve(&palette, theme_of(ui.visuals()).ink));
                    egui::color_picker::show_color(ui, color, egui::Vec2::splat(10.0));
                }
            });
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, document: &Document, tools: &mut Tools) -> Result<()> {
        self.shown = None;
        if self
            .details
            .as_ref()
            .is_some_and(|details| details.id != document.selected)
        {
            self.lens = Lens {
                orbit: self.lens.orbit,
                ..Lens::default()
            };
        }
        let details = match self
            .details
            .take()
            .filter(|details| details.font == document.font && details.id == document.selected)
        {
            Some(details) => details,
            None => {
                self.diagram = None;
                let details =
                    GlyphDetails::new(&document.font, document.selected, &document.catalogue)?;
                ui.ctx().request_repaint();
                details
            }
        };
        let (details, look) = (
            &*self.details.insert(details),
            (self.layers.clone(), tools.theme, ui.pixels_per_point()),
        );
        let diagram = match self.diagram.take().filter(|diagram| diagram.1 == look) {
            Some((diagram, _)) => diagram,
            None => {
                self.loupe.forget();
                Diagram::new(details, &look.0, look.1, look.2, &mut tools.layouter)?
            }
        };
        let diagram = &self.diagram.insert((diagram, look)).0;

        let (rect, response) = ui.allocate_exact_size(
            ui.available_size().max(egui::Vec2::splat(1.0)),
            egui::Sense::CLICK | egui::Sense::DRAG,
        );
        let (size, pointer) = (
            vec2(rect.size()),
            response
                .hover_pos()
                .map(|position| vec2(position - rect.min)),
        );
        steer(
            ui,
            &response,
            &mut self.lens,
            pointer.unwrap_or(size / 2.0),
            |lens| diagram.matrix(lens, size),
        );
        let picture = diagram.picture(&self.lens, size, document.palette_index);
        ui.painter().rect_filled(rect, 0.0, color32(picture.paper));
        tools.canvas.paint(ui, "glyph", rect.min, picture.clone());
        if let Some(pointer) = pointer.filter(|_| !response.dragged()) {
            if self.has_loupe {
                self.loupe
                    .ui(ui, (rect, pointer), (&picture, self.lens), tools)?;
            }
            if let Some(numbers) = numbers_at(
                details,
                &self.layers,
                diagram.matrix(&self.lens, size),
                pointer,
            ) {
                response.on_hover_text_at_pointer(numbers);
            }
        }
        self.shown = Some(picture);
        Ok(())
    }
}

/// The point of the plane at a position in a picture.
fn pick(matrix: Mat4, position: Vec2) -> Option<Vec2> {
    View::new(2, 2).pick(
        &Draw::text(&GlyphBlock::from_runs(Vec::new())).matrix(matrix),
        position,
    )
}

/// Applies the mouse and keys, so that what is under the pointer stays there.
fn steer(
    ui: &Ui,
    response: &egui::Response,
    lens: &mut Lens,
    pointer: Vec2,
    matrix: impl Fn(&Lens) -> Mat4,
) {
    const RADIANS_PER_PX: f32 = 0.006;
    const MAX_ORBIT: f32 = 1.5;
    const PX_PER_DOUBLING: f32 = 200.0;
    let (drag, is_typing) = (vec2(response.drag_delta()), ui.ctx().text_edit_focused());
    let pressed = |keys: &[Key]| {
        !is_typing
            && ui.input(|input| {
                !input.modifiers.command && keys.iter().any(|&key| input.key_pressed(key))
            })
    };
    if response.double_clicked() || pressed(&[Key::Num0]) {
        *lens = Lens::default();
    }
    if response.dragged_by(PointerButton::Secondary)
        || response.dragged() && ui.input(|input| input.modifiers.shift)
    {
        lens.orbit = (lens.orbit + drag * Vec2::new(1.0, -1.0) * RADIANS_PER_PX)
            .clamp(Vec2::splat(-MAX_ORBIT), Vec2::splat(MAX_ORBIT));
        return;
    }
    let wheel = ui
        .input(|input| input.smooth_scroll_delta().y / PX_PER_DOUBLING + input.zoom_delta().log2());
    let keys =
        f32::from(i8::from(pressed(&[Key::Plus, Key::Equals])) - i8::from(pressed(&[Key::Minus])));
    let (held, before) = (pick(matrix(lens), pointer - drag), lens.zoom);
    lens.zoom = (lens.zoom + 0.5 * keys + if response.hovered() { wheel } else { 0.0 })
        .clamp(-7.0, MAX_ZOOM);
    if let Some((held, now)) = held
        .zip(pick(matrix(lens), pointer))
        .filter(|_| drag != Vec2::ZERO || lens.zoom != before)
    {
        lens.pan += held - now;
    }
}

/// The numbers of the point, or else the triangle, under the pointer.
fn numbers_at(
    glyph: &GlyphDetails,
    layers: &[Layer],
    matrix: Mat4,
    pointer: Vec2,
) -> Option<String> {
    const NEAR_PX: f32 = 7.0;
    let units = f64::from(glyph.font.units_per_em());
    let contours = glyph
        .outline
        .contours()
        .iter()
        .enumerate()
        .filter(|_| layers.contains(&Layer::Points));
    let points = contours
        .flat_map(|(contour, points)| points.points().iter().map(move |point| (contour, point)));
    let distances = points.filter_map(|(contour, point)| {
        Some((
            project(
                matrix,
                TO_PLANE * (point.position.to_vec2() / units).to_point(),
            )?
            .distance(pointer),
            contour,
            point,
        ))
    });
    if let Some((_, contour, point)) = distances
        .filter(|found| found.0 < NEAR_PX)
        .min_by(|a, b| a.0.total_cmp(&b.0))
    {
        return Some(format!(
            "{} point of contour {contour}\n{:.2}",
            point_kind_name(point.kind),
            point.position
        ));
    }
    let at = pick(matrix, pointer)
        .filter(|_| layers.contains(&Layer::Triangles) || layers.contains(&Layer::Field))?;
    let (at, mesh) = (
        TO_PLANE.inverse() * Point::new(at.x.into(), at.y.into()),
        &glyph.mesh,
    );
    let holds = |[a, b, c]: [Point; 3]| Triangle::new(a, b, c).contains(at);
    let (index, triangle) = mesh
        .triangles()
        .iter()
        .enumerate()
        .find(|(_, triangle)| holds(mesh.corners(triangle)))?;
    let mut lines = vec![format!(
        "{} triangle {index}",
        triangle_kind_name(triangle.kind)
    )];
    lines.extend(
        mesh.corners(triangle)
            .map(|corner| format!("{:.1}", (corner.to_vec2() * units).to_point())),
    );
    if let Some(segment) = mesh.curve_of(triangle) {
        lines.push(format!(
            "{}{}",
            class_name(segment.class()),
            if segment.was_split() { ", split" } else { "" }
        ));
        lines.push(match (segment.class(), segment.coordinates(at)) {
            (curvetext_mesh::CurveClass::Quadratic, [u, v, _]) => {
                format!("u {u:.4}, v {v:.4}, u² - v {:.5}", u * u - v)
            }
            (_, [k, l, m]) => format!(
                "k {k:.4}, l {l:.4}, m {m:.4}, k³ - lm {:.6}",
                k * k * k - l * m
            ),
        });
    }
    Some(lines.join("\n"))
}
