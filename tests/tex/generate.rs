//! Seeded random expressions and statements.

use fastrand::Rng;

pub struct Generator {
    pub rng: Rng,
    pub lengths: &'static [&'static str],
    /// Whether a register may be a divisor or stand in `\ratio`.
    pub dynamic: bool,
}

/// `TEXCALC_SEED` tries other cases.
pub fn seed() -> u64 {
    std::env::var("TEXCALC_SEED").map_or(1, |seed| seed.parse().unwrap())
}

impl Generator {
    pub fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.rng.usize(..options.len())]
    }

    fn decimal(&mut self) -> String {
        format!("{}{}{}", self.pick(&["", "0", "1", "2"]), self.pick(&[".", ".", ","]), self.rng.u32(2..100_000))
    }

    pub fn literal(&mut self) -> String {
        let size = format!(
            "{}{}{}",
            self.pick(&["", "", "-"]),
            self.decimal(),
            self.pick(&["pt", "cm", "mm", " bp", "dd", "PC"])
        );
        match self.rng.u8(..8) {
            0 => format!("{size} plus {}{}", self.decimal(), self.pick(&["pt", "fil", "fill"])),
            1 => format!("{size} minus {}pt", self.decimal()),
            _ => size,
        }
    }

    fn operand(&mut self, length: bool) -> String {
        match (length, self.rng.u8(..6)) {
            (true, 0 | 1) => self.literal(),
            (true, 2) => format!("{}{}", self.decimal(), self.pick(self.lengths)),
            (true, _) => format!("{}{}", self.pick(&["", "", "-"]), self.pick(self.lengths)),
            (false, 0..3) => self.rng.i32(-4..13).to_string(),
            (false, _) => self.pick(&[r"\value{n}", r"\value{m}", r"-\value{m}"]).into(),
        }
    }

    fn factor(&mut self, length: bool, depth: u8) -> String {
        match self.rng.u8(..12) {
            0 | 1 if depth > 0 => format!("({})", self.expression(length, depth - 1)),
            2 if depth > 0 => format!(
                "{}{{{}}}{{{}}}",
                self.pick(&[r"\maxof", r"\minof"]),
                self.term(length, 0),
                self.operand(length)
            ),
            3 if length => format!(r"\glueexpr{}/{}\relax", self.operand(true), self.rng.u8(1..9)),
            _ => self.operand(length),
        }
    }

    fn term(&mut self, length: bool, depth: u8) -> String {
        let mut term = self.factor(length, depth);
        for _ in 0..self.rng.u8(..3) {
            let step = match self.rng.u8(..9) {
                0 | 1 => format!("*{}", self.operand(false)),
                2..5 => format!("/{}{}", self.pick(&["", "", "-"]), self.rng.u8(1..20)),
                5 => format!(r"{}\real{{{}}}", self.pick(&["*", "/"]), self.decimal()),
                6 => format!(r"*\ratio{{{}cm}}{{{}in}}", self.decimal(), self.decimal()),
                7 if self.dynamic => r"/\value{m}".into(),
                8 if self.dynamic => format!(r"*\ratio{{{}}}{{\textwidth}}", self.pick(self.lengths)),
                _ => String::new(),
            };
            term.push_str(&step);
        }
        term
    }

    pub fn expression(&mut self, length: bool, depth: u8) -> String {
        let mut expression = self.term(length, depth);
        for _ in 0..self.rng.u8(..3) {
            expression = format!("{expression}{}{}", self.pick(&["+", "-", " + ", " - "]), self.term(length, depth));
        }
        expression
    }
}
