//! Tells the listings of the pages from the rest of a log.
//!
//! An empty line ends a listing, but one may stand in it too: TeX prints character 10 of a font, or of a `\special`,
//! as a line break. So a listing goes on if the next item lies inside a box. Any other listing begins with a box.

use super::pages::{Page, item};

const HEADING: &[u8] = b"Completed box being shipped out";
/// More bytes than stand between an empty line inside an item and the next item.
const LONGEST_GAP: usize = 1 << 20;

#[derive(Debug, Default)]
enum State {
    #[default]
    Outside,
    InPage,
    /// After an empty line, with the lines since.
    PerhapsOver(Vec<Vec<u8>>, usize),
}

#[derive(Debug, Default)]
pub(super) struct Listings {
    pages: Vec<Page>,
    state: State,
    is_cut_short: bool,
}

impl Listings {
    /// Takes the next line of the log. Returns whether it is surely part of a page.
    pub fn take(&mut self, line: &[u8]) -> bool {
        if line.starts_with(HEADING) {
            self.is_cut_short |= matches!(self.state, State::InPage);
            self.pages.push(Page::default());
            self.state = State::InPage;
            return true;
        }
        let (Some(page), depth) = (self.pages.last_mut(), item(line).map(|(depth, _)| depth)) else { return false };
        match &mut self.state {
            State::InPage if line.is_empty() => self.state = State::PerhapsOver(Vec::new(), 0),
            State::Outside | State::InPage => {}
            State::PerhapsOver(gap, _) if depth > Some(0) => {
                for earlier in gap {
                    page.add(earlier);
                }
                self.state = State::InPage;
            }
            State::PerhapsOver(_, size) if is_box(line) || *size > LONGEST_GAP => self.state = State::Outside,
            State::PerhapsOver(gap, size) => {
                *size += line.len() + 1;
                gap.push(line.to_vec());
            }
        }
        let is_in_page = matches!(self.state, State::InPage);
        if is_in_page {
            self.is_cut_short |= leaves_out(line);
            page.add(line);
        }
        is_in_page
    }

    /// `None` unless every listing could be read to its end.
    pub fn finish(self) -> Option<Vec<Page>> {
        (!self.is_cut_short && !matches!(self.state, State::InPage)).then_some(self.pages)
    }
}

fn is_box(line: &[u8]) -> bool {
    line.starts_with(br"\hbox(") || line.starts_with(br"\vbox(")
}

/// Whether TeX shows in `line` that it has left out some items, or the end of one.
fn leaves_out(line: &[u8]) -> bool {
    let text = &line[line.iter().take_while(|byte| b".|".contains(byte)).count()..];
    text == b"etc."
        || (is_box(text) && text.ends_with(b" []"))
        || (text.ends_with(br"\ETC.}") && !text.starts_with(br"\write") && !text.starts_with(br"\mark"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pages(log: &str) -> Option<Vec<Page>> {
        let mut listings = Listings::default();
        for line in log.lines() {
            listings.take(line.as_bytes());
        }
        listings.finish()
    }

    fn page(items: &str) -> String {
        format!("Completed box being shipped out [1]\n\\vbox(633.0+0.0)x407.0\n{items}\n\n")
    }

    fn look_alike(old: &str, new: &str) -> bool {
        pages(old).unwrap()[0].looks_like(&pages(new).unwrap()[0], 0.01)
    }

    #[test]
    fn a_page_goes_on_after_an_empty_line_in_an_item() {
        for item in [".\\OT1/cmr/m/n/10 \n", ".\\special{a\n\nb}"] {
            let with_kern = |size: &str| page(&format!("{item}\n.\\kern {size}"));
            assert!(look_alike(&with_kern("1.0"), &with_kern("1.005")));
            assert!(!look_alike(&with_kern("1.0"), &with_kern("1.02")));
        }
    }

    #[test]
    fn a_box_that_is_shown_later_is_no_part_of_the_page() {
        let log = |size: &str| page(".\\kern 1.0") + &format!("Overfull\n\n\\hbox(1.0+0.0)x1.0\n.\\kern {size}\n\n");
        assert!(look_alike(&log("1.0"), &log("2.0")));
    }

    #[test]
    fn a_printed_number_is_no_size() {
        assert!(!look_alike(&page(".\\TU/lmr/m/n/10 8.53581pt"), &page(".\\TU/lmr/m/n/10 8.5358pt")));
    }

    #[test]
    fn a_listing_that_is_cut_short_is_a_failure() {
        for log in [page(".etc."), page(".\\hbox(1.0+0.0)x1.0 []"), page(".\\kern 1.0").trim_end().into()] {
            assert!(pages(&log).is_none(), "{log}");
        }
    }
}
