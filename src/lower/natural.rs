//! Constants as a person would write them: `3mm` for `2mm+1mm`, and `8.78em` for `0.78em+8.0em`.

use crate::calc::{Fault, Lexeme, Meaning, Names, Origin, Parsed, Parser, Stream, Token, tokenize_text};
use crate::tex::{Type, Unit, Value, spell_near};

/// How far a natural constant may be from calc's value: just under 0.001pt.
const SLACK_IN_SP: i32 = 64;
/// The same for a multiple of `em` or `ex`, in 2⁻¹⁶ of that unit.
const SLACK_OF_FONT_UNIT: i32 = 4;

pub(super) fn natural_constant(value: Value, parsed: &Parsed) -> String {
    spell_near(value, &parsed.units, SLACK_IN_SP)
}

/// The expression as one multiple of `em` or `ex`, if that is its only unit and it holds nothing but numbers.
pub(super) fn in_font_unit(parsed: &Parsed) -> Option<String> {
    let is_written =
        |(token, _): &(Token, bool)| token.origin == Origin::Written && !matches!(token.lexeme, Lexeme::Parameter(..));
    if parsed.ty == Type::Integer
        || !parsed.units.is_empty()
        || !parsed.pastes.is_empty()
        || !parsed.log.iter().all(is_written)
    {
        return None;
    }
    let text = String::from_utf8(parsed.log.iter().flat_map(|(token, _)| token.spelling()).collect()).ok()?;
    // With points in its place, calc's own arithmetic gives the multiple.
    ["em", "ex"].into_iter().find_map(|unit| {
        let mut stream = Stream::new(tokenize_text(text.replace(unit, "pt").as_bytes()));
        let value = Parser::new(&mut stream, &mut NoNames).parse(Type::Glue).ok()?.expr.value().ok()??;
        Some(spell_near(value, &[Unit::PT], SLACK_OF_FONT_UNIT).replace("pt", unit))
    })
}

struct NoNames;

impl Names for NoNames {
    fn meaning(&mut self, _: &Token, _: &mut Stream) -> Result<Meaning, Fault> {
        Ok(Meaning::Other)
    }

    fn counter(&mut self, _: &str) -> Option<i32> {
        None
    }
}
