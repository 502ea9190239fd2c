//! A file's text, and the kinds of file by their extensions.

use bstr::ByteSlice;

pub(crate) const DOCUMENTS: &[&str] = &["tex", "ltx"];
pub(crate) const PACKAGES: &[&str] = &["sty", "cls"];
/// Files that packages and classes load, and that are packages in all but name.
pub(crate) const PACKAGE_PARTS: &[&str] = &["clo", "def", "cfg", "lco"];
/// Files that hold LaTeX code only now and then. They count if a document has their name.
pub(crate) const OTHER_TEXT: &[&str] = &["txt", "inc", "dat", "csv", "tab", "tbl", "table", "dict"];
/// Other files that hold LaTeX code: pictures, bibliographies and their styles, languages, fonts.
pub(crate) const OTHER_CODE: &[&str] =
    &["tikz", "pgf", "pdf_tex", "eps_tex", "pdf_t", "pstex_t", "bib", "bbl", "bbx", "cbx", "lbx", "ldf", "fd"];

/// A file's text, decoded.
#[derive(Debug)]
pub(crate) struct Source {
    /// How messages refer to it.
    pub name: String,
    pub text: Vec<u8>,
    /// Whether it is a package or class: `@` is a letter, and documents that we do not see may use it.
    pub package: bool,
}

/// What shows that another program fills in the file before TeX reads it.
const TEMPLATE_MARKS: [&str; 6] = ["$if(", "$for(", "$body$", "((*", "<%=", "{% end"];

impl Source {
    /// Whether it is a template for pandoc, Jinja or the like, and so not LaTeX yet.
    pub fn is_template(&self) -> bool {
        TEMPLATE_MARKS.iter().any(|mark| self.text.contains_str(mark))
    }
}
