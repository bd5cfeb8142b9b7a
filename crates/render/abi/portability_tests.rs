//! Fails on each use of WGSL that is known to differ between back ends or drivers.

use naga::valid::FunctionInfo;
use naga::{
    BinaryOperator, Binding, Block, BuiltIn, Expression, Function, Handle, Interpolation,
    MathFunction, Module, Sampling, ScalarKind, ShaderStage, Statement, SwizzleComponent,
    TypeInner, VectorSize,
};

use super::compiler_tests::{only, validate};
use super::source::{GRID_PROBE, built_in};

fn binding_fault(binding: &Binding, is_fragment_input: bool) -> Option<&'static str> {
    match *binding {
        // glslang refuses `invariant gl_FragCoord`.
        Binding::BuiltIn(BuiltIn::Position { invariant: true }) if is_fragment_input => {
            Some("an invariant input")
        }
        Binding::BuiltIn(BuiltIn::Position { .. } | BuiltIn::VertexIndex) => None,
        // The instance's index leaves out the first instance on some back ends, and OpenGL ES 3.0
        // has no sample's index or mask.
        Binding::BuiltIn(_) => Some("a built-in that not all back ends agree on"),
        Binding::Location {
            interpolation,
            sampling,
            ..
        } => match (interpolation, sampling) {
            (None | Some(Interpolation::Perspective), None | Some(Sampling::Center))
            | (Some(Interpolation::Flat), Some(Sampling::Either)) => None,
            // OpenGL ES has no linear interpolation, and takes a flat value from the last vertex.
            _ => Some("an interpolation that OpenGL ES lacks"),
        },
    }
}

/// One function, with the types of its expressions.
struct Body<'a> {
    module: &'a Module,
    function: &'a Function,
    info: &'a FunctionInfo,
}

impl Body<'_> {
    fn kind_of(&self, expression: Handle<Expression>) -> Option<ScalarKind> {
        self.info[expression]
            .ty
            .inner_with(&self.module.types)
            .scalar_kind()
    }

    fn expression_fault(&self, expression: &Expression) -> Option<&'static str> {
        use MathFunction as M;
        match *expression {
            Expression::Math { fun, .. } => match fun {
                M::Abs
                | M::Min
                | M::Max
                | M::Clamp
                | M::Saturate
                | M::Sign
                | M::Floor
                | M::Ceil
                | M::Fract
                | M::Sqrt
                | M::InverseSqrt
                | M::Pow
                | M::Atan2
                | M::Mix
                | M::SmoothStep
                | M::Dot
                | M::Cross
                | M::Length
                | M::Distance
                | M::Transpose => None,
                // Rounding treats halves differently, and OpenGL ES 3.0 lacks most functions of bits.
                _ => Some("a function that is not known to be the same everywhere"),
            },
            // GLSL leaves it undefined for negative integers, and rounds the other way for floats.
            Expression::Binary {
                op: BinaryOperator::Modulo,
                left,
                ..
            } if self.kind_of(left) != Some(ScalarKind::Uint) => {
                Some("the remainder of a number that may be negative")
            }
            Expression::Derivative { ctrl, .. } if ctrl != naga::DerivativeControl::None => {
                Some("a fine or coarse derivative")
            }
            _ => None,
        }
    }

    /// naga 30 gives Direct3D's w as it is, where all others give its reciprocal. Depth differs too.
    fn reads_past_position_xy(&self) -> bool {
        let is_position = |handle: Handle<Expression>| match self.function.expressions[handle] {
            Expression::FunctionArgument(number) => {
                let binding = &self.function.arguments[number as usize].binding;
                matches!(binding, Some(Binding::BuiltIn(BuiltIn::Position { .. })))
            }
            _ => false,
        };
        let is_harmless = |expression: &Expression| match *expression {
            Expression::AccessIndex { base, index } => is_position(base) && index < 2,
            Expression::Swizzle {
                size: VectorSize::Bi,
                vector,
                pattern,
            } => is_position(vector) && pattern[..2] == [SwizzleComponent::X, SwizzleComponent::Y],
            _ => false,
        };
        let all = || self.function.expressions.iter();
        let uses: usize = all()
            .filter(|each| is_position(each.0))
            .map(|each| self.info[each.0].ref_count)
            .sum();
        uses > all().filter(|each| is_harmless(each.1)).count()
    }

    /// Whether some loop has no way out that compares integers. A NaN could keep it from ending.
    fn may_hang(&self, block: &Block) -> bool {
        let counts = |condition: Handle<Expression>| {
            matches!(self.function.expressions[condition], Expression::Binary { left, .. }
                if matches!(self.kind_of(left), Some(ScalarKind::Uint | ScalarKind::Sint)))
        };
        let is_way_out = |statement: &Statement| {
            matches!(statement, Statement::If { condition, accept, reject }
                if counts(*condition) && accept.iter().chain(reject).any(|each| matches!(each, Statement::Break)))
        };
        block.iter().any(|statement| match statement {
            Statement::Loop { body, .. } => {
                !statements(body).into_iter().any(is_way_out) || self.may_hang(body)
            }
            Statement::Block(inner) => self.may_hang(inner),
            Statement::If { accept, reject, .. } => self.may_hang(accept) || self.may_hang(reject),
            Statement::Switch { cases, .. } => cases.iter().any(|case| self.may_hang(&case.body)),
            _ => false,
        })
    }

    fn faults(&self) -> Vec<&'static str> {
        let expressions = self.function.expressions.iter();
        let mut faults: Vec<_> = expressions
            .filter_map(|each| self.expression_fault(each.1))
            .collect();
        if self.reads_past_position_xy() {
            faults.push("the position's z or w");
        }
        if self.may_hang(&self.function.body) {
            faults.push("a loop that does not count in integers");
        }
        faults
    }
}

/// A block's statements, with those of plain blocks within it.
fn statements(block: &Block) -> Vec<&Statement> {
    let own = block.iter().flat_map(|statement| match statement {
        Statement::Block(inner) => statements(inner),
        _ => vec![statement],
    });
    own.collect()
}

/// The faults of a module that has one entry point.
fn faults_of_stage(module: &Module) -> Vec<&'static str> {
    let (entry, info) = (&module.entry_points[0], validate(module));
    let is_fragment = entry.stage == ShaderStage::Fragment;
    let functions = module
        .functions
        .iter()
        .map(|(handle, function)| (function, &info[handle]));
    let bodies = functions.chain([(&entry.function, info.get_entry_point(0))]);
    let mut faults: Vec<_> = bodies
        .flat_map(|(function, info)| {
            Body {
                module,
                function,
                info,
            }
            .faults()
        })
        .collect();
    let inputs = entry
        .function
        .arguments
        .iter()
        .flat_map(|argument| &argument.binding);
    faults.extend(inputs.filter_map(|binding| binding_fault(binding, is_fragment)));
    for (_, ty) in module.types.iter() {
        let TypeInner::Struct { members, .. } = &ty.inner else {
            continue;
        };
        // The vertex buffer's attributes are not interpolated.
        if ty.name.as_deref() != Some("PackedInstance") {
            let bindings = members.iter().flat_map(|member| &member.binding);
            faults.extend(bindings.filter_map(|binding| binding_fault(binding, false)));
        }
        // Adreno 5xx and 6xx keep 16 bits of a struct's members. Materials are promised this one.
        if is_fragment && ty.name.as_deref() != Some("TextFragment") {
            faults.push("a struct in a fragment shader");
        }
    }
    faults
}

fn faults(source: &str) -> Vec<String> {
    let module = naga::front::wgsl::parse_str(source).unwrap();
    let of_entry = |entry: &naga::EntryPoint| -> Vec<_> {
        let faults = faults_of_stage(&only(&module, &entry.name));
        faults
            .iter()
            .map(|fault| format!("{}: {fault}", entry.name))
            .collect()
    };
    module.entry_points.iter().flat_map(of_entry).collect()
}

#[test]
fn no_shader_uses_what_differs_between_back_ends() {
    assert_eq!([faults(&built_in()), faults(GRID_PROBE)].concat(), [""; 0]);
}

#[test]
fn each_such_use_is_found() {
    let position = "@builtin(position) p: vec4f";
    for (input, body, fault) in [
        (position, "return vec4f(p.w);", "z or w"),
        (position, "let q = p; return q;", "z or w"),
        (
            "@builtin(position) @invariant p: vec4f",
            "return p.xy.xyxy;",
            "invariant",
        ),
        (
            "@builtin(front_facing) p: bool",
            "return vec4f(f32(p));",
            "built-in",
        ),
        (
            "@location(0) @interpolate(flat) p: vec4f",
            "return p;",
            "interpolation",
        ),
        (
            "@location(0) @interpolate(linear) p: vec4f",
            "return p;",
            "interpolation",
        ),
        ("@location(0) p: vec4f", "return round(p);", "function"),
        ("@location(0) p: vec4f", "return p % 2.0;", "remainder"),
        ("@location(0) p: vec4f", "return dpdxFine(p);", "derivative"),
        ("@location(0) p: vec4f", "return Pair(p, p).a;", "struct"),
        (
            "@location(0) p: vec4f",
            "var q = p; while q.x < 9.0 { q += 1.0; } return q;",
            "loop",
        ),
    ] {
        let source = format!(
            "struct Pair {{ a: vec4f, b: vec4f }} @fragment fn f({input}) -> @location(0) vec4f {{ {body} }}"
        );
        assert!(
            matches!(&faults(&source)[..], [found] if found.contains(fault)),
            "{source}: {:?}",
            faults(&source)
        );
    }
}
