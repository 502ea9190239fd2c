//! The pages of the common classes.

use super::rows;
use super::words::Words;

/// The sizes of a page, in scaled points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    pub text_width: i32,
    pub column_width: i32,
    pub text_height: Option<i32>,
    pub paper_width: i32,
    pub paper_height: i32,
    pub indent: i32,
}

fn layouts() -> impl Iterator<Item = [&'static str; 10]> {
    rows(include_str!("../../data/layouts.tsv"))
}

fn page(row: [&str; 10]) -> Option<Page> {
    let [_, _, _, _, sizes @ ..] = row;
    let [text_width, column_width, text_height, paper_width, paper_height, indent] =
        sizes.map(|size| size.parse().ok());
    Some(Page {
        text_width: text_width?,
        column_width: column_width?,
        text_height,
        paper_width: paper_width?,
        paper_height: paper_height?,
        indent: indent?,
    })
}

/// The page of `class`, if the table has it and knows what each of `options` does.
pub(crate) fn page_of_class(class: &str, options: &[&str]) -> Option<Page> {
    let own: Vec<_> = layouts().filter(|row| row[0] == class).collect();
    let mut wanted = *own.first()?;
    let mut chosen = Vec::new();
    for option in options.iter().filter(|option| !Words::KeepsPage.has(option)) {
        let (column, known) = own.iter().find_map(|row| row.iter().enumerate().find(|(_, cell)| *cell == option))?;
        // Which of two sizes wins depends on the class.
        (!chosen.contains(&column)).then(|| chosen.push(column))?;
        wanted[column] = known;
    }
    page(*own.iter().find(|row| row[..4] == wanted[..4])?)
}

/// A page on the paper that an option such as `a4paper` names.
pub(crate) fn paper(option: &str) -> Option<Page> {
    page(layouts().find(|row| row[2] == option)?)
}
