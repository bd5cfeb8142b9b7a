//! The game's strings, from Fluent.

use bevy::prelude::*;
use bevy_curvetext::prelude::*;
use fluent_bundle::FluentResource;
use fluent_bundle::concurrent::FluentBundle;

const LANGUAGES: [(&str, &str); 3] = [
    ("en", include_str!("en.ftl")),
    ("ar", include_str!("ar.ftl")),
    ("ja", include_str!("ja.ftl")),
];

#[derive(Resource)]
pub(crate) struct Words {
    pub(crate) language: usize,
    bundle: FluentBundle<FluentResource>,
}

/// The id of the message that an entity shows.
#[derive(Component)]
pub(crate) struct Message(pub(crate) &'static str);

impl Words {
    pub(crate) fn new(language: usize) -> Self {
        let language = language % LANGUAGES.len();
        let (tag, source) = LANGUAGES[language];
        let mut bundle =
            FluentBundle::new_concurrent(vec![tag.parse().expect("it is a language's tag")]);
        bundle.set_use_isolating(false);
        let resource =
            FluentResource::try_new(source.to_owned()).expect("the file is valid Fluent");
        bundle
            .add_resource(resource)
            .expect("no message is there twice");
        Self { language, bundle }
    }

    pub(crate) fn get(&self, id: &str) -> String {
        let pattern = self
            .bundle
            .get_message(id)
            .and_then(|message| message.value());
        pattern.map_or(id.into(), |pattern| {
            self.bundle
                .format_pattern(pattern, None, &mut Vec::new())
                .into_owned()
        })
    }
}

pub(crate) fn translate(
    words: Res<Words>,
    mut settings: ResMut<CurveTextSettings>,
    mut texts: Query<(
        Ref<Message>,
        AnyOf<(&mut CurveTextNode, &mut CurveText3d, &mut CurveTextField)>,
    )>,
) {
    if words.is_changed() {
        settings.language = Some(LANGUAGES[words.language].0.to_owned());
    }
    for (message, text) in texts
        .iter_mut()
        .filter(|(message, _)| words.is_changed() || message.is_changed())
    {
        match text {
            (Some(mut node), ..) => node.0 = words.get(message.0),
            (_, Some(mut plate), _) => plate.0 = words.get(message.0),
            (.., Some(mut field)) => field.placeholder = words.get(message.0),
            _ => {}
        }
    }
}
