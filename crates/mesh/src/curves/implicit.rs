//! Implicitisation, by the resultant.
//!
//! A point (x, y) is on the curve (X(s), Y(s)) / W(s) just if X - xW and Y - yW have a root in
//! common, which is where their resultant is zero. For degree n that is the determinant of Bézout's
//! n × n matrix, whose entries are linear in x and y.

use kurbo::{Point, Vec2};

use super::Bezier;
use super::bernstein::{Weighted, power_form_about};

/// A polynomial f(x, y) that is zero on a curve.
///
/// To keep its digits, it is held in coordinates that are centred on the curve and scaled to it:
/// (ξ, η) = ((x, y) - [`origin`](Self::origin)) / [`scale`](Self::scale). Its largest coefficient
/// is ±1. A curve that is one point gets ξ² + η².
#[derive(Clone, Debug, PartialEq)]
pub struct ImplicitCurve {
    origin: Point,
    scale: Vec2,
    polynomial: Polynomial,
}

/// `rows[j][i]` multiplies ξⁱηʲ. Every row is as long as there are rows.
#[derive(Clone, Debug, PartialEq)]
struct Polynomial {
    rows: Vec<Vec<f64>>,
}

impl Polynomial {
    fn zero(degree: usize) -> Self {
        Self {
            rows: vec![vec![0.0; degree + 1]; degree + 1],
        }
    }

    /// Adds `other` times aξ + bη + c.
    fn add_product(&mut self, other: &Self, [a, b, c]: [f64; 3]) {
        let degree = self.rows.len() - 1;
        for (j, row) in other.rows.iter().enumerate().take(degree) {
            for (i, &value) in row.iter().enumerate().take(degree - j) {
                self.rows[j][i] += c * value;
                self.rows[j][i + 1] += a * value;
                self.rows[j + 1][i] += b * value;
            }
        }
    }
}

/// Scales the rows and columns of a symmetric matrix to one size, which only scales its determinant.
/// Those of a short arc differ by many powers of ten, and the determinant would cancel to noise.
fn balance(matrix: &mut [Vec<[f64; 3]>]) {
    const ROUNDS: usize = 40;
    for _ in 0..ROUNDS {
        let scale = |row: &Vec<[f64; 3]>| {
            Some(
                row.as_flattened()
                    .iter()
                    .map(|part| part.abs())
                    .sum::<f64>()
                    .sqrt(),
            )
            .filter(|size| size.is_normal())
        };
        let sizes: Vec<_> = matrix.iter().map(|row| scale(row).unwrap_or(1.0)).collect();
        for (row, across) in matrix.iter_mut().zip(&sizes) {
            row.iter_mut()
                .zip(&sizes)
                .for_each(|(entry, down)| *entry = entry.map(|part| part / (across * down)));
        }
    }
}

/// The determinant of a matrix of linear forms, by Bird's method, which never divides.
fn determinant(matrix: &[Vec<[f64; 3]>]) -> Polynomial {
    let n = matrix.len();
    let mut one = Polynomial::zero(n);
    one.rows[0][0] = 1.0;
    // The upper triangle of μ(F), which at first is the identity. Each round makes F = μ(F) · A.
    let mut mu: Vec<Vec<_>> = (0..n)
        .map(|i| {
            (0..n)
                .map(|j| {
                    if i == j {
                        one.clone()
                    } else {
                        Polynomial::zero(n)
                    }
                })
                .collect()
        })
        .collect();
    for round in 1..=n {
        let entry = |i: usize, j: usize| {
            let mut sum = Polynomial::zero(n);
            (i..n)
                .filter(|_| j >= i)
                .for_each(|k| sum.add_product(&mu[i][k], matrix[k][j]));
            sum
        };
        if round == n {
            return entry(0, 0);
        }
        mu = (0..n)
            .map(|i| (0..n).map(|j| entry(i, j)).collect())
            .collect();
        // μ replaces each diagonal entry by minus the sum of those below it.
        let mut below = Polynomial::zero(n);
        for (i, row) in mu.iter_mut().enumerate().rev() {
            let own = std::mem::replace(&mut row[i], below.clone());
            below
                .rows
                .iter_mut()
                .flatten()
                .zip(own.rows.iter().flatten())
                .for_each(|(sum, value)| *sum -= value);
        }
    }
    one
}

impl ImplicitCurve {
    pub(crate) fn new(curve: &Bezier) -> Self {
        let (origin, size) = (curve.eval(0.5), curve.control_box().size().max_side());
        let scale = Vec2::splat(if size > 0.0 { size / 2.0 } else { 1.0 });
        Self::about(&curve.points, origin, scale)
    }

    /// The implicit form in the coordinates that `origin` and `scale` give.
    pub(crate) fn about(points: &[Weighted], origin: Point, scale: Vec2) -> Self {
        /// A leading coefficient this small is rounding, left by raising a curve's degree.
        const NEGLIGIBLE: f64 = 1e-12;
        let heaviest = points.iter().fold(0.0, |most, point| point[2].max(most));
        let local = |&[x, y, w]: &Weighted| {
            [
                (x - origin.x * w) / scale.x,
                (y - origin.y * w) / scale.y,
                w,
            ]
            .map(|part| part / heaviest)
        };
        // With s from -1 to 1, all powers are of one size.
        let mut terms = power_form_about(&points.iter().map(local).collect::<Vec<_>>(), 0.5);
        (0..)
            .zip(&mut terms)
            .for_each(|(order, term)| *term = term.map(|part| part * 0.5_f64.powi(order)));
        while terms.len() > 1
            && terms
                .last()
                .is_some_and(|term| term.iter().all(|part| part.abs() < NEGLIGIBLE))
        {
            terms.pop();
        }
        let n = terms.len() - 1;
        // pᵢqⱼ - pⱼqᵢ, for p = X - ξW and q = Y - ηW.
        let minor = |[xi, yi, wi]: Weighted, [xj, yj, wj]: Weighted| {
            [yi * wj - wi * yj, wi * xj - xi * wj, xi * yj - yi * xj]
        };
        let entry = |row: usize, column: usize| {
            let minors = (0..=row.min(column))
                .filter_map(|k| Some(minor(*terms.get(row + column + 1 - k)?, terms[k])));
            minors.fold([0.0; 3], |sum, minor| {
                std::array::from_fn(|i| sum[i] + minor[i])
            })
        };
        let mut matrix: Vec<Vec<_>> = (0..n)
            .map(|row| (0..n).map(|column| entry(row, column)).collect())
            .collect();
        balance(&mut matrix);
        let mut polynomial = determinant(&matrix);
        let largest = polynomial
            .rows
            .iter()
            .flatten()
            .fold(0.0, |most, value| value.abs().max(most));
        if n == 0 || largest == 0.0 {
            polynomial = Polynomial::zero(2);
            (polynomial.rows[0][2], polynomial.rows[2][0]) = (1.0, 1.0);
        } else {
            polynomial
                .rows
                .iter_mut()
                .flatten()
                .for_each(|value| *value /= largest);
        }
        Self {
            origin,
            scale,
            polynomial,
        }
    }

    /// The point at which ξ and η are zero.
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// The lengths that make one unit of ξ and of η.
    pub fn scale(&self) -> Vec2 {
        self.scale
    }

    /// The highest total power of ξ and η.
    pub fn degree(&self) -> usize {
        self.polynomial.rows.len() - 1
    }

    /// What multiplies ξⁱηʲ.
    pub fn coefficient(&self, i: usize, j: usize) -> f64 {
        self.polynomial
            .rows
            .get(j)
            .and_then(|row| row.get(i))
            .copied()
            .unwrap_or(0.0)
    }

    /// f at a point.
    pub fn eval(&self, point: Point) -> f64 {
        self.value_and_gradient(point).0
    }

    /// The gradient of f, by x and y. f over its length is the distance to the curve, to first
    /// order.
    pub fn gradient(&self, point: Point) -> Vec2 {
        self.value_and_gradient(point).1
    }

    fn value_and_gradient(&self, point: Point) -> (f64, Vec2) {
        let (xi, eta) = (
            (point.x - self.origin.x) / self.scale.x,
            (point.y - self.origin.y) / self.scale.y,
        );
        let (mut value, mut by_xi, mut by_eta) = (0.0, 0.0, 0.0);
        for row in self.polynomial.rows.iter().rev() {
            let (sum, slope) = row.iter().rev().fold((0.0, 0.0), |(sum, slope), term| {
                (sum * xi + term, slope * xi + sum)
            });
            (value, by_xi, by_eta) = (value * eta + sum, by_xi * eta + slope, by_eta * eta + value);
        }
        (
            value,
            Vec2::new(by_xi / self.scale.x, by_eta / self.scale.y),
        )
    }
}

impl Bezier {
    /// The polynomial that is zero on the whole curve, for every `t`.
    pub fn implicitize(&self) -> ImplicitCurve {
        ImplicitCurve::new(self)
    }
}
