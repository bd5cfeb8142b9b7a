//! What features are called.

use curvetext::Font;
use skrifa::FontRef;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::layout::FeatureParams;

/// The tags of OpenType's feature registry.
const REGISTERED: &str = "aalt All alternates,abvf Above-base forms,abvm Above-base marks,\
abvs Above-base substitutions,akhn Akhand ligatures,blwf Below-base forms,blwm Below-base marks,\
blws Below-base substitutions,c2pc Petite capitals from capitals,c2sc Small capitals from capitals,\
calt Contextual alternates,case Case-sensitive forms,ccmp Composition and decomposition,\
cjct Conjunct forms,clig Contextual ligatures,cpsp Capital spacing,cswh Contextual swashes,\
curs Cursive attachment,dist Distances,dlig Discretionary ligatures,dnom Denominators,\
fina Final forms,frac Fractions,fwid Full widths,half Half forms,haln Halant forms,\
halt Alternate half widths,hist Historical forms,hlig Historical ligatures,hwid Half widths,\
init Initial forms,isol Isolated forms,kern Kerning,liga Standard ligatures,lnum Lining figures,\
locl Localised forms,mark Mark positioning,medi Medial forms,mkmk Mark-to-mark positioning,\
nukt Nukta forms,numr Numerators,onum Oldstyle figures,ordn Ordinals,\
palt Proportional alternate widths,pcap Petite capitals,pnum Proportional figures,\
pref Pre-base forms,pres Pre-base substitutions,pstf Post-base forms,psts Post-base substitutions,\
pwid Proportional widths,rclt Required contextual alternates,rkrf Rakar forms,\
rlig Required ligatures,rphf Reph form,rtlm Right-to-left mirrored forms,\
rvrn Required variation alternates,salt Stylistic alternates,sinf Scientific inferiors,\
smcp Small capitals,subs Subscript,sups Superscript,swsh Swashes,titl Titling,\
tnum Tabular figures,vatu Vattu variants,vert Vertical alternates,vkrn Vertical kerning,\
vrt2 Vertical alternates and rotation,zero Slashed zero,\
afrc Alternative fractions,apkn Kerning for alternate proportional widths,cfar Conjunct form after Ro,\
chws Contextual half-width spacing,cpct Centred CJK punctuation,dtls Dotless forms,expt Expert forms,\
falt Final glyph on line alternates,fin2 Terminal forms 2,fin3 Terminal forms 3,flac Flattened accent forms,\
hkna Horizontal kana alternates,hngl Hangul,hojo Hojo kanji forms,ital Italics,jalt Justification alternates,\
jp04 JIS 2004 forms,jp78 JIS 78 forms,jp83 JIS 83 forms,jp90 JIS 90 forms,lfbd Left bounds,\
ljmo Leading jamo forms,ltra Left-to-right alternates,ltrm Left-to-right mirrored forms,med2 Medial forms 2,\
mgrk Mathematical Greek,mset Mark positioning by substitution,nalt Alternate annotation forms,\
nlck NLC kanji forms,opbd Optical bounds,ornm Ornaments,pkna Proportional kana,qwid Quarter widths,\
rand Random alternates,rtbd Right bounds,rtla Right-to-left alternates,ruby Ruby notation forms,\
size Optical size,smpl Simplified forms,ssty Math script style alternates,stch Stretching glyph decomposition,\
tjmo Trailing jamo forms,tnam Traditional name forms,trad Traditional forms,twid Third widths,unic Unicase,\
valt Alternate vertical metrics,vapk Kerning for alternate proportional vertical metrics,\
vchw Vertical contextual half-width spacing,vhal Alternate vertical half metrics,vjmo Vowel jamo forms,\
vkna Vertical kana alternates,vpal Proportional alternate vertical metrics,vrtr Vertical alternates for rotation";

/// The name that the font gives a feature, or else its usual one.
pub fn name(font: &Font, tag: &str) -> Option<String> {
    let numbered = |prefix, kind| {
        let number: u8 = tag.strip_prefix(prefix)?.parse().ok()?;
        Some(format!("{kind} {number}"))
    };
    let registered = |entry: &str| Some(entry.strip_prefix(tag)?.strip_prefix(' ')?.to_owned());
    (own_name(font, tag))
        .or_else(|| REGISTERED.split(',').find_map(registered))
        .or_else(|| numbered("ss", "Stylistic set"))
        .or_else(|| numbered("cv", "Character variant"))
}

fn own_name(font: &Font, tag: &str) -> Option<String> {
    let tables = FontRef::from_index(font.data(), font.face_index()).ok()?;
    let list = tables.gsub().ok()?.feature_list().ok()?;
    let mut records = (list.feature_records().iter()).filter(|record| record.feature_tag() == tag);
    records.find_map(|record| {
        let id = match record
            .feature(list.offset_data())
            .ok()?
            .feature_params()?
            .ok()?
        {
            FeatureParams::StylisticSet(set) => set.ui_name_id(),
            FeatureParams::CharacterVariant(variant) => variant.feat_ui_label_name_id(),
            FeatureParams::Size(_) => return None,
        };
        // Name 0 is the copyright notice, and here stands for none.
        font.name(id.to_u16()).filter(|_| id.to_u16() != 0)
    })
}
