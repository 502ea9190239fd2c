//! Which letters a document prints in the bodies of its pages, in any order. A repair may move text to another line or
//! page, and with it change the heads, but must neither add nor lose any.

use bstr::ByteSlice;

#[derive(Clone, Debug, Default)]
pub(crate) struct Printed {
    /// How often each of `a` to `z` is printed, in either case.
    pub letters: [usize; 26],
    /// How the listing of a page's body begins, and how deep that body lies while it is being read.
    body: Vec<u8>,
    body_depth: Option<usize>,
    /// The depth of a hyphenation point, whose alternatives are not printed.
    hyphenation_depth: Option<usize>,
}

impl Printed {
    /// `height` is `\textheight` as TeX prints it, for the next page.
    pub fn begin_page(&mut self, height: &[u8]) {
        self.body = [br"\vbox(", height.strip_suffix(b"pt").unwrap_or(height), b"+"].concat();
    }

    /// Takes a line of the listing of a page.
    pub fn add(&mut self, line: &[u8]) {
        let depth = line.iter().take_while(|byte| b".|".contains(byte)).count();
        let Some(item) = line.get(depth..).filter(|item| item.starts_with(b"\\") && !self.body.is_empty()) else {
            return;
        };
        self.body_depth.take_if(|body| depth <= *body);
        self.hyphenation_depth.take_if(|point| depth <= *point);
        if self.body_depth.is_none() {
            self.body_depth = item.starts_with(&self.body).then_some(depth);
        } else if item.starts_with(br"\discretionary") {
            self.hyphenation_depth = Some(depth);
        } else if let Some((font, text)) = item.split_once_str(" ").filter(|_| self.hyphenation_depth.is_none())
            && font.get(1).is_some_and(u8::is_ascii_uppercase)
            && font.contains(&b'/')
        {
            let text = text.rsplit_once_str("(ligature ").map_or(text, |(_, letters)| letters);
            let letters = text.iter().filter(|byte| byte.is_ascii_alphabetic() && !text.starts_with(b"^^"));
            letters.for_each(|letter| self.letters[usize::from(letter.to_ascii_lowercase() - b'a')] += 1);
        }
    }
}
