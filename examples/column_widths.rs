//! Prints the width of each column of a table, as a converter that knows the line width would need it.

use texcalc::{Bindings, Error, Evaluation, evaluate};

fn main() -> Result<(), Error> {
    let mut page = Bindings::default();
    page.set(r"\linewidth", "345pt")?.set(r"\tabcolsep", "6pt")?;
    for column in [r"(\linewidth - 4\tabcolsep) * \real{0.3333}", r"\linewidth/3", r"\linewidth/4 + 1em"] {
        match evaluate(column, None, &page)? {
            Evaluation::Value(width) => println!("{column} is {width}"),
            other => println!("{column} depends on the font: {other}"),
        }
    }
    Ok(())
}
