//! One expression: whatever it is rewritten to has the same value.
#![no_main]

use std::sync::LazyLock;

use texcalc::{Bindings, Evaluation, Options, ValueType, evaluate, rewrite};

static BINDINGS: LazyLock<Bindings> = LazyLock::new(|| {
    let mut bindings = Bindings::default();
    for (name, value) in [
        (r"\linewidth", "-1234567sp"),
        (r"\parskip", "7sp plus 11sp minus 1fil"),
        (r"\fill", "0pt plus 1fill"),
        ("n", "-7"),
    ] {
        bindings.set(name, value).unwrap();
    }
    bindings
});

libfuzzer_sys::fuzz_target!(|expression: &str| {
    let value = |text: &str| {
        evaluate(text, Some(ValueType::Glue), &BINDINGS)
            .ok()
            .filter(|result| matches!(result, Evaluation::Value(_)))
            .map(|value| value.to_string())
    };
    let _ = evaluate(expression, None, &Bindings::default());
    let Ok(result) = rewrite(format!("\\hspace{{{expression}}}").as_bytes(), &Options::default()) else { return };
    let after = std::str::from_utf8(&result.output[8..result.output.len() - 1]).unwrap();
    if let Some(expected) = value(expression) {
        assert_eq!(value(after), Some(expected), "{after}");
    }
});
